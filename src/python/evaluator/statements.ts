import type { Block, Expression, Statement } from "../ast.ts";
import { store } from "./containers.ts";
import { evaluate } from "./expressions.ts";
import { toCallable } from "./functions.ts";
import type { Host } from "./host.ts";
import { truthOf } from "./operators.ts";
import { is, type Kinds, optionsOf, type Scope, textIn, UNKNOWN, type Value } from "./values.ts";

/** Follows statements once through, a loop's body too. True when they always return. */
export function follow<K extends Kinds>(host: Host<K>, scope: Scope<K>, body: Statement[]): boolean {
  return body.some((statement) => followOne(host, scope, statement));
}

function followOne<K extends Kinds>(host: Host<K>, scope: Scope<K>, statement: Statement): boolean {
  host.onStatement?.(statement);
  switch (statement.is) {
    case "return": {
      const value = evaluate(host, scope, statement.value);
      scope.results.push(host.onReturn?.(value, { scope, node: statement.value }) ?? value);
      return true;
    }
    case "expression":
      evaluate(host, scope, statement.value);
      return false;
    case "assignment": {
      const { targets, value: node } = statement;
      const value = evaluate(host, scope, node);
      // After `a += b` with an unknown `b`, what `a` was is still the best that is known.
      if (host.isExact && value.is === "unknown" && node.is === "binary" && node.left === targets[0]) return false;
      for (const target of targets) assign(host, scope, target, value);
      return false;
    }
    case "for": {
      const { source: node } = statement;
      host.onStatement?.({ from: statement.from, to: node.to });
      assign(host, scope, statement.target, host.itemOf(evaluate(host, scope, node), { scope, node }));
      return followLoop(host, scope, statement.body);
    }
    case "if":
      return followIf(host, scope, statement);
    case "block":
      return followBlock(host, scope, statement);
    case "function":
      scope.variables.set(statement.name, toCallable(scope.module, statement, scope));
      return false;
    case "class":
      scope.variables.set(statement.name, host.defineClass(scope, statement));
      return false;
    case "import":
      for (const entry of statement.names) host.bindImport(scope, entry);
      return false;
  }
}

function followIf<K extends Kinds>(host: Host<K>, scope: Scope<K>, { branches }: Statement & { is: "if" }): boolean {
  const bodies: Statement[][] = [];
  const tests: Expression[] = [];
  let isSettled = false;
  for (const { test, body } of branches) {
    if (test) {
      host.onStatement?.(test);
      tests.push(test);
    }
    const holds: boolean | null = isSettled ? false : test ? truthOf(host, evaluate(host, scope, test)) : true;
    if (holds === false) host.onSkip?.(scope, body, tests);
    else bodies.push(body);
    isSettled ||= holds === true;
  }
  return host.branch(scope, isSettled ? bodies : [...bodies, []]);
}

function followLoop<K extends Kinds>(host: Host<K>, scope: Scope<K>, body: Statement[]): false {
  host.onLoop?.("body", 1);
  host.branch(scope, [body, []]);
  host.onLoop?.("body", -1);
  return false;
}

function followBlock<K extends Kinds>(host: Host<K>, scope: Scope<K>, block: Block): boolean {
  const { keyword, heads, bodies, loops } = block;
  if (loops) host.onLoop?.("while", 1);
  for (const head of heads) evaluate(host, scope, head);
  const isFirstTaken = !host.isExact || keyword !== "match";
  // The parts of a `try` build on each other, and any of them may be cut short.
  const returns = bodies.map((body, index) =>
    loops ? followLoop(host, scope, body) : host.branch(scope, index === 0 && isFirstTaken ? [body] : [body, []]),
  );
  if (loops) host.onLoop?.("while", -1);
  return bodies.length === 1 && returns[0] === true;
}

export function assign<K extends Kinds>(host: Host<K>, scope: Scope<K>, target: Expression, value: Value<K>): void {
  if (target.is === "name") scope.variables.set(target.name, value);
  else if (target.is === "sequence") {
    const hasPositions = !host.isExact || target.starred.length === 0;
    for (const [position, part] of target.items.entries()) {
      const parts = optionsOf(value).map((option) =>
        hasPositions && is(option, "list") && option.fixed ? (option.items[position] ?? UNKNOWN) : host.itemOf(option),
      );
      assign(host, scope, part, host.either(parts));
    }
  } else if (target.is === "attribute" || target.is === "index") {
    const key = target.is === "attribute" ? target.name : textIn(evaluate(host, scope, target.index));
    const holders = optionsOf(evaluate(host, scope, target.object));
    if (host.takesStore?.({ scope, node: target }, value)) return;
    for (const holder of holders) store(host, holder, key, value);
  }
}
