import { listWithin } from "./containers.ts";
import type { Host } from "./host.ts";
import { concatenate, fill } from "./text.ts";
import { type Constant, constant, dictOf, is, type Kinds, UNKNOWN, type Value } from "./values.ts";

/** Whether a value is true; null when reading cannot tell. */
export function truthOf<K extends Kinds>(host: Host<K>, value: Value<K>): boolean | null {
  host.onTest?.(value);
  if (is(value, "constant")) return Boolean(value.value);
  if (!host.isExact) return null;
  if (is(value, "dict")) return value.entries.size > 0 || (value.rest.length > 0 ? null : false);
  return is(value, "list") && value.fixed ? value.items.length > 0 : null;
}

export function combine<K extends Kinds>(host: Host<K>, operator: string, left: Value<K>, right: Value<K>): Value<K> {
  if (operator === "or" || operator === "and") {
    const holds = truthOf(host, left);
    if (holds !== null) return holds === (operator === "or") ? left : right;
    host.onTest?.(right);
    return host.isExact ? UNKNOWN : host.either([left, right]);
  }
  if (is(left, "constant") && (host.isExact || typeof left.value === "string")) {
    const holds = compare(host, operator, left, right);
    if (holds !== null) return constant(holds !== /!|not/.test(operator));
  }
  if (operator === "+" && (is(left, "list") || is(right, "list"))) {
    const items = [left, right].flatMap((side) => (is(side, "list") ? side.items : []));
    return listWithin<K>(items, host.isExact && [left, right].every((side) => is(side, "list") && side.fixed));
  }
  return (host.isExact && compute(operator, left, right)) || host.operate(operator, left, right);
}

/** Whether the two are equal, or the left is in the right. The operator's "not" is left to the caller. */
function compare<K extends Kinds>(host: Host<K>, operator: string, left: Constant, right: Value<K>): boolean | null {
  const equals = (other: Value<K>): boolean => is(other, "constant") && other.value === left.value;
  if (operator === "==" || operator === "!=" || (host.isExact && operator.startsWith("is")))
    return is(right, "constant") ? equals(right) : null;
  if (!operator.endsWith("in")) return null;
  if (host.isExact && is(right, "dict")) return right.entries.has(String(left.value));
  if (!is(right, "list") || !right.fixed) return null;
  const isFound = right.items.some(equals);
  return (host.isExact && isFound) || right.items.every((item) => item.is === "constant") ? isFound : null;
}

function compute<K extends Kinds>(operator: string, left: Value<K>, right: Value<K>): Value<K> | null {
  if (operator === "|" && is(left, "dict") && is(right, "dict")) return dictOf<K>([...left.entries, ...right.entries]);
  if (/^(?:is|is not|==|!=)$/.test(operator) && /^(?:list|dict)$/.test(left.is) && is(right, "constant"))
    return constant(/!|not/.test(operator));
  if (!is(left, "constant") || typeof left.value !== "string") return null;
  if (operator === "%") return fill(left.value, /%[sd]/, is(right, "list") ? right.items : [right]);
  return operator === "+" ? concatenate([left, right]) : null;
}
