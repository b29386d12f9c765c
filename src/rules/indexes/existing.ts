import type { Index } from "../../database/store/tuning.ts";
import {
  type Condition,
  conditionOf,
  identityOf,
  type Key,
  keyOf,
  type Scope,
} from "../../evidence/plan/conditions.ts";
import { chainOf, type Expression, parseExpression } from "../../evidence/plan/expression.ts";
import type { TopRows } from "../../evidence/plan/scan-purpose.ts";

/** An index of the scanned table, read against the scan's filter. */
export interface Existing {
  index: Index;
  keys: (Key | null)[];
  /** The filter's conditions that a partial index has built in; null when the filter does not imply its condition. */
  implied: Condition[] | null;
}

export function readIndexes(indexes: Index[], filter: Expression[], scope: Scope): Existing[] {
  return indexes.map((index) => ({
    index,
    keys: index.keys.map(({ definition }) => keyOf(parseExpression(definition), scope)),
    implied: index.predicate === null ? [] : impliedBy(filter, parseExpression(index.predicate), scope),
  }));
}

/** The conditions by which the index narrows the rows. */
export function conditionsServed({ index, keys, implied }: Existing, conditions: Condition[]): Condition[] {
  const served = conditions.filter(({ key }) => implied?.some((built) => built.key.id === key.id));
  for (const [at, key] of keys.entries()) {
    const matches = conditions.filter((one) => one.key.id === key?.id && index.keys[at]?.serves.includes(one.test));
    served.push(...matches.filter((match) => !served.includes(match)));
    if (index.ordered && !matches.some(({ test }) => test === "equal")) break;
  }
  return served;
}

/** Its first sort key is enough: Postgres then sorts only the ties. */
export function yieldsOrder({ index, keys }: Existing, conditions: Condition[], { keys: [first] }: TopRows): boolean {
  const at = keys.findIndex((key) => !conditions.some((one) => one.key.id === key?.id && isOneValue(one)));
  return index.ordered && keys[at]?.id === first?.column && index.keys[at]?.serves.includes("range") === true;
}

/** Postgres does not take the key after an IS NULL to be in order. */
export function isOneValue({ test, values, isNull }: Condition): boolean {
  return test === "equal" && values === 1 && !isNull;
}

/** Why an index that holds the wanted column does not serve it, to follow the index's name. */
export function whyUnusable({ index, keys, implied }: Existing, wanted: Condition): string | null {
  const at = keys.findIndex((key) => key?.column === wanted.key.column);
  const held = keys[at];
  if (!held) return null;
  if (at > 0 && index.ordered) {
    const leading = keys[0]?.column ?? "an expression";
    return wanted.key.transform ? null : `starts with ${leading}, and has ${held.column} only after it`;
  }
  const pattern = wanted.test === "pattern" ? " with a leading wildcard" : "";
  if (held.id !== wanted.key.id) return `holds ${spell(held)}, but the query compares ${spell(wanted.key)}${pattern}`;
  if (implied === null) return "is partial, and the query does not repeat its condition";
  if (index.keys[at]?.serves.includes(wanted.test)) return null;
  if (wanted.test === "pattern") return "cannot serve a pattern that starts with a wildcard or ignores case";
  return wanted.test === "prefix"
    ? "is ordered by a collation, which LIKE cannot use"
    : "is of a kind that cannot serve this comparison";
}

export function spell({ column, transform }: Pick<Key, "column" | "transform">): string {
  if (transform === null) return column;
  if (transform === "other") return `an expression over ${column}`;
  if (transform.kind === "cast") return `${column}::${transform.type}`;
  if (transform.kind === "json-key") return `${column} -> '${transform.key}'`;
  return transform.kind === "date" ? `${column}::date` : `${transform.kind.toUpperCase()}(${column})`;
}

function impliedBy(filter: Expression[], predicate: Expression, scope: Scope): Condition[] | null {
  const implied: Condition[] = [];
  for (const part of chainOf(predicate, "AND")) {
    const repeated = filter.find((own) => identityOf(own, scope) === identityOf(part, scope));
    const condition = repeated && conditionOf(repeated, scope);
    if (condition) implied.push(condition);
    if (!repeated && !excludesNull(filter, part, scope)) return null;
  }
  return implied;
}

function excludesNull(filter: Expression[], part: Expression, scope: Scope): boolean {
  const operand = part.kind === "apply" && part.name === "IS NOT NULL" ? part.operands[0] : undefined;
  const column = operand && keyOf(operand, scope)?.id;
  return filter.map((own) => conditionOf(own, scope)).some((own) => own && own.key.column === column && !own.isNull);
}
