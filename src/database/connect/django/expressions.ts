import type { SyntaxNode } from "@lezer/common";
import { resultOf } from "./calls.ts";
import { ancestor, joinPaths } from "./paths.ts";
import { concatenate, fill, stringLiteral } from "./strings.ts";
import { asText, type Dict, itemsOf, partsOf, type Scope, textOf, truthOf, type Value } from "./values.ts";

const ENVIRON = /^(?:os\.)?environ$/;

/** An expression's value, as far as literals, names and the environment tell it. Nothing is run. */
export function evaluate(node: SyntaxNode | undefined, scope: Scope): Value {
  const parts = partsOf(node);
  const text = textOf(node, scope);
  const value = (part: SyntaxNode | undefined): Value => evaluate(part, scope);
  switch (node?.name) {
    case "String":
      return stringLiteral(text);
    case "FormatString": {
      const fields = parts.filter(({ name }) => name === "FormatReplacement");
      return stringLiteral(
        text,
        fields.map((field) => [textOf(field, scope), value(partsOf(field)[0])]),
      );
    }
    case "ContinuedString":
      return concatenate(parts.map(value));
    case "Number":
      return Number(text);
    case "Boolean":
      return text === "True";
    case "None":
      return null;
    case "VariableName":
      return scope.names.get(text);
    case "ParenthesizedExpression":
      return value(parts[0]);
    case "NamedExpression":
      return scope.names.set(textOf(parts[0], scope), value(parts[2])).get(textOf(parts[0], scope));
    case "ArrayExpression":
    case "TupleExpression":
      return itemsOf(node).map(([item]) => value(item));
    case "DictionaryExpression":
      return dictionary(itemsOf(node), scope, (key) => asText(value(key)));
    case "MemberExpression":
      return subscript(parts, scope);
    case "CallExpression":
      return call(parts, scope);
    case "ConditionalExpression":
      return value(parts[truthOf(value(parts[2])) ? 0 : 4]);
    case "UnaryExpression":
      return parts[0]?.name === "not" ? negateFirstOperand(parts[1], scope) : undefined;
    case "BinaryExpression":
      return binary(value(parts[0]), parts, scope);
    default:
      return undefined;
  }
}

/** The key of `target[key]`, given the parts of that expression. */
export function subscriptKey([, index]: SyntaxNode[], scope: Scope): string | undefined {
  return index?.name === "Subscript" ? asText(evaluate(partsOf(index)[0], scope)) : undefined;
}

function subscript(parts: SyntaxNode[], scope: Scope): Value {
  if (textOf(parts.at(-1), scope) === "parent") return ancestor(evaluate(parts[0], scope), 1);
  const key = subscriptKey(parts, scope);
  if (key === undefined) return undefined;
  if (textOf(parts[0], scope).endsWith(".parents"))
    return ancestor(evaluate(partsOf(parts[0])[0], scope), Number(key) + 1);
  if (ENVIRON.test(textOf(parts[0], scope))) return scope.env[key];
  const target = evaluate(parts[0], scope);
  return target instanceof Map ? target.get(key) : undefined;
}

function dictionary(items: SyntaxNode[][], scope: Scope, keyOf: (node?: SyntaxNode) => string | undefined): Dict {
  const entries = items.flatMap((item): [string, Value][] => {
    const value = evaluate(item.at(-1), scope);
    if (item[0]?.name === "**") return value instanceof Map ? [...value] : [];
    const key = keyOf(item[0]);
    return key === undefined ? [] : [[key, value]];
  });
  return new Map(entries);
}

function call([callee, list]: SyntaxNode[], scope: Scope): Value {
  const items = itemsOf(list);
  const keyed = items.filter((item) => item.length > 1);
  const named = dictionary(keyed, scope, (key) => textOf(key, scope));
  const cast = keyed.find(([key]) => textOf(key, scope) === "cast");
  if (cast) named.set("cast", textOf(cast.at(-1), scope));
  const args = items.filter((item) => item.length === 1).map(([item]) => evaluate(item, scope));
  const receiver = callee?.name === "MemberExpression" ? evaluate(partsOf(callee)[0], scope) : undefined;
  const called = callee?.name === "VariableName" ? evaluate(callee, scope) : undefined;
  return resultOf({ callee: textOf(callee, scope), receiver, called, args, named }, scope.env);
}

/** The grammar reads `not a and b` as `not (a and b)`, which Python does not. */
function negateFirstOperand(node: SyntaxNode | undefined, scope: Scope): Value {
  const parts = partsOf(node);
  if (/^(and|or)$/.test(parts[1]?.name ?? "")) return binary(negateFirstOperand(parts[0], scope), parts, scope);
  const truth = truthOf(evaluate(node, scope));
  return truth === undefined ? undefined : !truth;
}

function binary(left: Value, parts: SyntaxNode[], scope: Scope): Value {
  const operator = parts
    .slice(1, -1)
    .map((part) => textOf(part, scope))
    .join(" ");
  const right = evaluate(parts.at(-1), scope);
  if (left === undefined) return undefined;
  if (operator === "or") return truthOf(left) ? left : right;
  if (operator === "and") return truthOf(left) ? right : left;
  if (operator === "in" || operator === "not in") {
    const found = ENVIRON.test(textOf(parts.at(-1), scope)) ? String(left) in scope.env : contains(right, left);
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
