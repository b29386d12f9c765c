import type { Span } from "../../../python/ast.ts";
import type { Variables } from "../candidate.ts";

/** A Python value. `null` is None; `undefined` is a value that only running the code would tell. */
export type Value = string | number | boolean | null | undefined | Value[] | Dict;
export type Dict = Map<string, Value>;

/** One module as it is being read. */
export interface Scope {
  code: string;
  names: Dict;
  env: Variables;
}

/** The key under which a database's settings keep the URL they came from. */
export const URL_KEY = "<url>";

export function textOf({ from, to }: Span, scope: Scope): string {
  return scope.code.slice(from, to);
}

export function truthOf(value: Value): boolean | undefined {
  if (value === undefined) return undefined;
  return value instanceof Map ? value.size > 0 : Array.isArray(value) ? value.length > 0 : Boolean(value);
}

export function asText(value: Value): string | undefined {
  return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
}
