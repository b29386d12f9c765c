import { endOf, sticky } from "../../../common/sticky.ts";
import { fold, type PlanValues } from "../plan-values.ts";
import { isComparison, TABLE_ALIAS } from "../token.ts";
import { connectiveStep } from "./connectives.ts";
import { endsRawValue } from "./raw-fragment.ts";
import type { Expectation, Scope } from "./scope.ts";

const DJANGO_OPERAND = sticky(`["\`(']|${TABLE_ALIAS}\\.|[A-Za-z_]+\\(|CASE `);
/** The one bracket that Django closes after a space: that of a filter on a window function. */
const QUALIFY_CLOSES = / \) ["`]qualify(?:_mask)?["`]/y;

/** Whether Django's SQL could go on at `end` if a value stood just before it. */
export function valueMayEnd(text: string, end: number, scope: Scope, place: Expectation): boolean {
  const { kind, clause, raw, awaits } = scope.nesting;
  if (end === text.length) return kind === "statement" && !awaits && clause !== "select";
  if (raw) return endsRawValue(text, end, scope);
  if (endOf(QUALIFY_CLOSES, text, end - 1)) return false;
  const spaceIsItsOwn = text.startsWith(" )", end) && !endOf(QUALIFY_CLOSES, text, end);
  const next = spaceIsItsOwn ? null : connectiveStep(text, end, scope);
  if (!next) return false;
  if (place === "key") return next.kind === "close";
  if ((place === "right" || place === "left") && text.startsWith(" IS ", end)) return false;
  // A value in a select list always has an alias; a term may be the end of a longer item.
  if (clause === "select" && place !== "term")
    return (
      next.kind === "alias" ||
      next.kind === "cast" ||
      (place === "right" && next.kind !== "operator" && next.kind !== "open")
    );
  if (next.kind === "open") return place !== "right" && text[end] === " ";
  if (next.kind !== "operator") return true;
  const first = kind === "group" && isFirstInGroup(place, scope);
  if (!isComparison(text.slice(end, next.end).trim())) return place === "term" || first;
  return place === "term" || (place !== "right" && (kind !== "call" || endOf(DJANGO_OPERAND, text, next.end) > 0));
}

function isFirstInGroup(place: Expectation, scope: Scope): boolean {
  return place !== "right" || scope.nesting.right;
}

/** The ends of the plan's constants that stand at `start`, longest first. */
export function plannedEnds(text: string, start: number, plan: PlanValues): number[] {
  return plan.lengths
    .map((length) => start + length)
    .filter((end) => end <= text.length && plan.quoted.has(fold(text.slice(start, end))));
}

/** The items of the plan's array that fills the `IN` list or `ARRAY` opening at `start`. Commas alone cannot tell them apart. */
export function plannedList(text: string, start: number, plan: PlanValues): string[] | null {
  let longest: { items: string[]; length: number } | null = null;
  for (const { items } of plan.lists) {
    if (!text.startsWith(items[0] ?? "", start)) continue;
    const printed = items.join(", ") + (text[start - 1] === "[" ? "]" : ")");
    if (text.startsWith(printed, start) && printed.length > (longest?.length ?? 0))
      longest = { items, length: printed.length };
  }
  return longest?.items ?? null;
}

const CONCATENATED = /(?<=(?:\(|\|\| )COALESCE\()(?!\(?COALESCE\(|CASE WHEN |\([^()]*\)::\w+, \))/y;

/** Concat writes each part as `COALESCE(part, )`, and its parts are often just a bracket or a comma. */
export function concatenatedEnd(text: string, start: number): number | null {
  const end = endOf(CONCATENATED, text, start) ? text.indexOf(", )", start) : -1;
  return end < 0 ||
    /\.["`]/.test(text.slice(start, end)) ||
    !/^\)+(?: \|\||[^ ]|$| [A-Z=<>])/.test(text.slice(end + 2, end + 40))
    ? null
    : end;
}

const SEARCH_ARGUMENT = /(?<=to_tsquery\((?:\w+::regconfig, )?)[('!]/y;
const SEARCH_PART = /'(?:[^'\\]|\\.|'')*'|[\p{L}\p{N}_]+(?![(\p{L}\p{N}_])|:[*A-D]+|<(?:-|\d+)>|[ &|!()]/uy;

/** A raw search query, such as `('a' | 'b') & 'c'`, would pass for SQL. Django never writes that itself. */
export function searchQueryEnd(text: string, start: number): number | null {
  if (!endOf(SEARCH_ARGUMENT, text, start)) return null;
  let depth = 0;
  for (let at = start; at > 0; at = endOf(SEARCH_PART, text, at)) {
    depth += Number(text[at] === "(") - Number(text[at] === ")");
    if (depth < 0) return at;
  }
  return null;
}
