import { evaluate } from "./expressions.ts";
import type { Host } from "./host.ts";
import {
  type Arguments,
  type Callable,
  dictOf,
  type Kinds,
  type Scope,
  type Signature,
  tupleOf,
  UNKNOWN,
} from "./values.ts";

export function newScope<K extends Kinds>(module: K["module"], more: Partial<Scope<K>> = {}): Scope<K> {
  return { module, variables: new Map(), outer: null, callable: null, class: null, results: [], ...more };
}

export function toCallable<K extends Kinds>(
  module: K["module"],
  { name, parameters, decorators, body }: Signature,
  closure: Scope<K> | null = null,
): Callable<K> {
  return { is: "function", name, module, parameters, decorators, body, closure, self: null, owner: null };
}

/** The scope of a call, with its parameters bound. Following the function's body there fills its `results`. */
export function enter<K extends Kinds>(host: Host<K>, callable: Callable<K>, args: Arguments<K>): Scope<K> {
  const positional = callable.self ? [callable.self, ...args.positional] : [...args.positional];
  const named = new Map(args.named);
  const scope = newScope<K>(callable.module, { outer: callable.closure, callable });
  for (const { name, spread, fallback } of callable.parameters) {
    if (spread) scope.variables.set(name, spread === "*" ? tupleOf<K>(...positional.splice(0)) : dictOf<K>(named));
    // A call that is not written may pass more than is given here, so its defaults are not known to apply.
    else
      scope.variables.set(
        name,
        named.get(name) ??
          positional.shift() ??
          (fallback && args.written ? evaluate(host, newScope<K>(callable.module), fallback) : UNKNOWN),
      );
    named.delete(name);
  }
  return scope;
}
