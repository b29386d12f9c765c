import type { SyntaxNode } from "@lezer/common";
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

const PUNCTUATION = new Set(["(", ")", "[", "]", "{", "}", ";", "Comment"]);

export function partsOf(node: SyntaxNode | null | undefined): SyntaxNode[] {
  const parts: SyntaxNode[] = [];
  for (let child = node?.firstChild; child; child = child.nextSibling) {
    if (!PUNCTUATION.has(child.name)) parts.push(child);
  }
  return parts;
}

/** The comma-separated items inside brackets, each as its parts. */
export function itemsOf(node: SyntaxNode | undefined): SyntaxNode[][] {
  const items: SyntaxNode[][] = [[]];
  for (const part of partsOf(node)) {
    if (part.name === ",") items.push([]);
    else items.at(-1)?.push(part);
  }
  return items.filter((item) => item.length > 0);
}

export function textOf(node: SyntaxNode | undefined, scope: Scope): string {
  return node ? scope.code.slice(node.from, node.to) : "";
}

export function truthOf(value: Value): boolean | undefined {
  if (value === undefined) return undefined;
  return value instanceof Map ? value.size > 0 : Array.isArray(value) ? value.length > 0 : Boolean(value);
}

export function asText(value: Value): string | undefined {
  return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
}
