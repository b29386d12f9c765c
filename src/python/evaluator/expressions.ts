import type { Call, Expression } from "../ast.ts";
import { addEntry, indexInto, listWithin } from "./containers.ts";
import { toCallable } from "./functions.ts";
import type { Host } from "./host.ts";
import { combine, truthOf } from "./operators.ts";
import { assign } from "./statements.ts";
import { concatenate } from "./text.ts";
import {
  type Arguments,
  type Constant,
  constant,
  dictOf,
  is,
  type Kinds,
  listOf,
  type Scope,
  UNKNOWN,
  type Value,
} from "./values.ts";

type Node<Kind extends Expression["is"]> = Extract<Expression, { is: Kind }>;

const CONSTANTS: Record<string, Constant> = { True: constant(true), False: constant(false), None: constant(null) };

export function evaluate<K extends Kinds>(host: Host<K>, scope: Scope<K>, node: Expression): Value<K> {
  host.step();
  const inner = (part: Expression): Value<K> => evaluate(host, scope, part);
  switch (node.is) {
    case "name":
      return variable(scope, node.name) ?? host.lookUp(scope, node.name);
    case "text":
      return constant(host.isExact ? node.value : node.text);
    case "constant":
      return CONSTANTS[node.source] ?? (host.isExact ? constant(Number(node.source.replaceAll("_", ""))) : UNKNOWN);
    case "attribute":
      return host.attributeOf(inner(node.object), { scope, node });
    case "call":
      return host.call(inner(node.callee), argumentsOf(host, scope, node), { scope, node });
    case "index":
      return indexInto(host, inner(node.object), inner(node.index), node.slice);
    case "sequence": {
      const isStarred = (item: Expression): boolean => scope.module.text[item.from - 1] === "*";
      const items = node.items.flatMap((item) => (isStarred(item) ? spread(host, inner(item)) : [inner(item)]));
      return listWithin<K>(items, true);
    }
    case "dict": {
      const dict = dictOf<K>();
      for (const { key, value } of node.entries) addEntry(dict, key && inner(key), inner(value));
      return dict;
    }
    case "comprehension":
      return comprehend(host, { ...scope, variables: new Map(), outer: scope }, node, 0);
    case "lambda": {
      const body = [{ ...node.body, is: "return" as const, value: node.body }];
      return toCallable(scope.module, { name: "<lambda>", parameters: node.parameters, decorators: [], body }, scope);
    }
    case "conditional": {
      const holds = truthOf(host, inner(node.test));
      if (host.isExact) return inner(node.options[holds ? 0 : 1]);
      return host.either(node.options.filter((_, index) => holds !== (index === 1)).map(inner));
    }
    case "binary":
      return combine(host, node.operator, inner(node.left), inner(node.right));
    case "binding": {
      const value = inner(node.value);
      assign(host, scope, node.target, value);
      return value;
    }
    case "yield":
      scope.results.push(listOf<K>(node.each ? host.itemOf(inner(node.value)) : inner(node.value)));
      return UNKNOWN;
    case "other":
      if (host.isExact) return compute(host, scope, node);
      for (const part of node.parts.map(inner)) node.formats ? host.onFormat?.(part) : host.onTest?.(part);
      return UNKNOWN;
  }
}

export function variable<K extends Kinds>(scope: Scope<K>, name: string): Value<K> | undefined {
  return scope.variables.get(name) ?? (scope.outer ? variable(scope.outer, name) : undefined);
}

function spread<K extends Kinds>(host: Host<K>, value: Value<K>): Value<K>[] {
  return is(value, "list") ? value.items : [host.itemOf(value)];
}

function argumentsOf<K extends Kinds>(host: Host<K>, scope: Scope<K>, node: Call): Arguments<K> {
  const args: Arguments<K> = { positional: [], named: new Map(), written: { scope, node } };
  for (const { name, spread: unpacked, value: part } of node.args) {
    const value = evaluate(host, scope, part);
    if (name) args.named.set(name, value);
    else if (!unpacked) args.positional.push(value);
    else if (is(value, "dict")) for (const [key, entry] of value.entries) args.named.set(key, entry);
    else if (is(value, "list") || scope.module.text[part.from - 2] !== "*")
      args.positional.push(...spread(host, value));
  }
  return args;
}

function comprehend<K extends Kinds>(
  host: Host<K>,
  scope: Scope<K>,
  node: Node<"comprehension">,
  at: number,
): Value<K> {
  const clause = node.clauses[at];
  if (!clause) {
    if (!node.keyed) return listOf<K>(evaluate(host, scope, node.element));
    evaluate(host, scope, node.keyed);
    return { ...dictOf<K>(), rest: [evaluate(host, scope, node.element)] };
  }
  const source = evaluate(host, scope, clause.source);
  const loop = at === 0 && scope.outer ? { scope: scope.outer, node: clause.source } : undefined;
  if (clause.target) assign(host, scope, clause.target, host.itemOf(source, loop));
  else host.onTest?.(source);
  host.onLoop?.("body", 1);
  const result = comprehend(host, scope, node, at + 1);
  host.onLoop?.("body", -1);
  return result;
}

/** An f-string, one of its fields, or `not`. */
function compute<K extends Kinds>(host: Host<K>, scope: Scope<K>, node: Node<"other">): Value<K> {
  const inner = (part: string | Expression): Value<K> =>
    typeof part === "string" ? constant(part) : evaluate(host, scope, part);
  const [first] = node.parts;
  if (node.pieces) return concatenate(node.pieces.map(inner));
  if (first && node.formats) return inner(first);
  const holds = first && node.operator === "not" ? truthOf(host, inner(first)) : null;
  return holds === null ? UNKNOWN : constant(!holds);
}
