import type { Call, Expression } from "../../../python/ast.ts";
import { resultOf } from "./calls.ts";
import { ancestor, joinPaths } from "./paths.ts";
import { concatenate, fill } from "./strings.ts";
import { asText, type Dict, type Scope, textOf, truthOf, type Value } from "./values.ts";

const ENVIRON = /^(?:os\.)?environ$/;
const CONSTANTS = new Map<string, Value>([
  ["True", true],
  ["False", false],
  ["None", null],
]);

/** An expression's value, as far as literals, names and the environment tell it. Nothing is run. */
export function evaluate(node: Expression, scope: Scope): Value {
  const value = (part: Expression): Value => evaluate(part, scope);
  switch (node.is) {
    case "text":
      return node.value;
    case "constant":
      return CONSTANTS.has(node.source) ? CONSTANTS.get(node.source) : Number(node.source);
    case "name":
      return scope.names.get(node.name);
    case "binding": {
      const bound = value(node.value);
      scope.names.set(textOf(node.target, scope), bound);
      return bound;
    }
    case "sequence":
      return node.items.map((item, index) => (node.starred.includes(index) ? undefined : value(item)));
    case "dict":
      return dictionary(node.entries.map(({ key, value: entry }) => [key && asText(value(key)), value(entry)]));
    case "attribute":
      return node.name === "parent" ? ancestor(value(node.object), 1) : undefined;
    case "index":
      return subscript(node.object, asText(value(node.index)), scope);
    case "call":
      return call(node, scope);
    case "conditional":
      return value(node.options[truthOf(value(node.test)) ? 0 : 1]);
    case "binary":
      return binary(node, scope);
    case "other":
      return other(node, scope);
    default:
      return undefined;
  }
}

function other({ pieces, formats, operator, parts: [first] }: Expression & { is: "other" }, scope: Scope): Value {
  if (pieces) return concatenate(pieces.map((piece) => (typeof piece === "string" ? piece : evaluate(piece, scope))));
  if (first && formats) return evaluate(first, scope);
  const truth = first && operator === "not" ? truthOf(evaluate(first, scope)) : undefined;
  return truth === undefined ? undefined : !truth;
}

function subscript(object: Expression, key: string | undefined, scope: Scope): Value {
  if (key === undefined) return undefined;
  if (object.is === "attribute" && object.name === "parents")
    return ancestor(evaluate(object.object, scope), Number(key) + 1);
  if (ENVIRON.test(textOf(object, scope))) return scope.env[key];
  const target = evaluate(object, scope);
  return target instanceof Map ? target.get(key) : undefined;
}

/** A key of null unpacks its value, and one that is unknown is left out. */
function dictionary(items: [key: string | null | undefined, value: Value][]): Dict {
  const entries = items.flatMap(([key, value]): [string, Value][] => {
    if (key === null) return value instanceof Map ? [...value] : [];
    return key === undefined ? [] : [[key, value]];
  });
  return new Map(entries);
}

function call({ callee, args: written }: Call, scope: Scope): Value {
  const keyed = written.filter(({ name, spread }) => name !== null || spread);
  const named = dictionary(
    keyed.map(({ name, value }) => [name, name === "cast" ? textOf(value, scope) : evaluate(value, scope)]),
  );
  const args = written.filter((argument) => !keyed.includes(argument)).map(({ value }) => evaluate(value, scope));
  const receiver = callee.is === "attribute" ? evaluate(callee.object, scope) : undefined;
  const called = callee.is === "name" ? evaluate(callee, scope) : undefined;
  return resultOf({ callee: textOf(callee, scope), receiver, called, args, named }, scope.env);
}

function binary(node: Expression & { is: "binary" }, scope: Scope): Value {
  const { operator } = node;
  const [left, right] = [evaluate(node.left, scope), evaluate(node.right, scope)];
  if (left === undefined) return undefined;
  if (operator === "or") return truthOf(left) ? left : right;
  if (operator === "and") return truthOf(left) ? right : left;
  if (operator === "in" || operator === "not in") {
    const found = ENVIRON.test(textOf(node.right, scope)) ? String(left) in scope.env : contains(right, left);
    return found === undefined ? undefined : found === (operator === "in");
  }
  if (right === undefined) return undefined;
  if (operator === "==" || operator === "is") return left === right;
  if (operator === "!=" || operator === "is not") return left !== right;
  if (operator === "|" && left instanceof Map && right instanceof Map) return new Map([...left, ...right]);
  if (typeof left !== "string") return undefined;
  if (operator === "/") return joinPaths([left, right]);
  if (operator === "-" && typeof right === "number") return ancestor(left, right);
  if (operator === "%") return fill(left, /%[sd]/, Array.isArray(right) ? right : [right]);
  return operator === "+" ? concatenate([left, right]) : undefined;
}

function contains(container: Value, item: Value): boolean | undefined {
  if (Array.isArray(container)) return container.includes(item);
  return container instanceof Map ? container.has(String(item)) : undefined;
}
