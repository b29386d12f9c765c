import { endOf } from "../../../common/sticky.ts";
import type { Dialect } from "../../../database/dialect/dialect.ts";
import type { PlanValues } from "../plan-values.ts";
import type { Token } from "../token.ts";
import { connectiveStep } from "./connectives.ts";
import { operandSteps } from "./operands.ts";
import { isRawOperand, rawStep } from "./raw-fragment.ts";
import { type Expectation, Scope } from "./scope.ts";
import type { TokenChoice } from "./token-choice.ts";
import { concatenatedEnd, plannedEnds, plannedList, searchQueryEnd, valueMayEnd } from "./value-ends.ts";

/** Django's deepest queries nest about a tenth of this. */
const MAX_DEPTH = 400;
const BASE_EFFORT = 20_000;
const EFFORT_PER_CHARACTER = 4;
/** For each place that a value runs past without being able to end there. */
const EFFORT_OF_PASSING = 1 / 16;
/** Left for finding that too deep a nest is inside a value. */
const EFFORT_PAST_DEPTH = 100_000;

// How unlikely each thing is inside a value. The reading with the lowest sum wins.
const COST = {
  readsAsSql: 1,
  passesAnEnd: 1,
  againstPlan: 1,
  holdsAName: 2,
  unbalanced: 1,
  inPlaceOfCondition: 2,
  mayBeRaw: 2,
};

const BOUNDARY = /[ ,:()\]\n]|"\."|`\.`|["`](?= = )|$/g;
const PLAIN = /(?:True|False|-?\d[\d.:+ -]*)(?=$|[ ,)\]:])|[^()]{0,2000}\)::/y;
const LAST_CLAUSE = / (?:LIMIT|ORDER BY|ESCAPE) /y;
const COUNT = /(?<= (?:LIMIT|OFFSET) )-?\d+/y;
const SUBQUERY = /select\s/iy;

interface Trail {
  token: Token;
  before: Trail | null;
}

/** One way to read the text up to `at`. With `value`, it is inside a value whose end is not chosen yet. */
interface Reading {
  at: number;
  scope: Scope;
  expect: Expectation;
  cost: number;
  trail: Trail | null;
  value: { start: number; openBrackets: number } | null;
}

/**
 * Splits a recorded query into Django's SQL and the values that Silk printed into it, or gives null.
 * A value can hold anything, so most texts have several readings; this is a best-first search for the likeliest.
 * It proves nothing: `rebuild` decides whether the reading is certain.
 */
export function scan(text: string, plan: PlanValues | null, dialect: Dialect): Token[] | null {
  const root = new Scope(dialect, { kind: "statement", clause: "none", awaits: null, right: false, raw: false });
  const byCost: Reading[][] = [[{ at: 0, scope: root, expect: "left", cost: 0, trail: null, value: null }]];
  const effort = { left: BASE_EFFORT + EFFORT_PER_CHARACTER * text.length };
  for (let cost = 0; cost < byCost.length; cost++) {
    for (let reading = byCost[cost]?.pop(); reading; reading = byCost[cost]?.pop()) {
      const { at, scope, expect, value } = reading;
      if (scope.depth > MAX_DEPTH) effort.left = Math.min(effort.left, EFFORT_PAST_DEPTH);
      if (scope.depth > MAX_DEPTH || !scope.reach(at, expect, value !== null)) continue;
      if (at === text.length && expect === "connective" && scope.depth === 0 && !scope.nesting.awaits)
        return tokensOf(reading.trail);
      if (--effort.left < 0) return null;
      const following = value ? continueValue(text, reading, value, effort) : successors(text, reading, plan);
      for (const next of following.reverse()) {
        byCost[next.cost] ??= [];
        byCost[next.cost]?.push(next);
      }
    }
  }
  return null;
}

function successors(text: string, reading: Reading, plan: PlanValues | null): Reading[] {
  const { at, scope, expect } = reading;
  if (expect !== "connective") return beginOperand(text, reading, plan);
  const step = scope.nesting.raw ? rawStep(text, at, scope) : connectiveStep(text, at, scope);
  if (!step) return [];
  const next = take(text, reading, step);
  const rawSubquery = step.kind === "open" && step.scope.nesting.kind === "list" && endOf(SUBQUERY, text, step.end);
  return rawSubquery
    ? [next, take(text, reading, { ...step, scope: scope.open("group", { raw: true }), expect: "connective", cost: 1 })]
    : [next];
}

function beginOperand(text: string, reading: Reading, plan: PlanValues | null): Reading[] {
  const { at, scope, expect } = reading;
  const { kind, clause, raw } = scope.nesting;
  const asSql = raw
    ? [{ ...reading, expect: "connective" as const }].filter(() => isRawOperand(text, at))
    : operandSteps(text, at, scope, expect).map((step) => take(text, reading, step));
  if (expect === "table" || at === 0 || asSql[0]?.trail?.token.kind === "fixed") return asSql;

  const count = !raw && (clause === "limit" || clause === "offset") ? endOf(COUNT, text, at) : 0;
  if (count) return [takeValue(text, reading, at, count)];

  const first = text[at - 1] === "(";
  const items = plan && (kind === "list" ? first : text.endsWith("ARRAY[", at)) ? plannedList(text, at, plan) : null;
  const guided = plan && (expect === "right" || asSql.length === 0) && (kind !== "list" || first);
  const ends = guided ? plannedEnds(text, at, plan).filter((end) => valueMayEnd(text, end, scope, expect)) : [];
  const planned = [
    ...(items ? [takeList(text, reading, items)] : []),
    ...ends.map((end) => takeValue(text, reading, at, end)),
  ];

  const compound = concatenatedEnd(text, at) ?? searchQueryEnd(text, at) ?? scope.dialect.compoundEnd(text, at);
  const printed =
    compound && valueMayEnd(text, compound, scope, expect) ? [takeValue(text, reading, at, compound)] : [];

  let cost = asSql.length > 0 || printed.length > 0 ? COST.readsAsSql : 0;
  const mayBeRaw = first && ((kind === "group" && expect === "left") || endOf(SUBQUERY, text, at) > 0);
  // PLAIN reads as far as the next bracket, so it must not be tried on each item of a list.
  if ((expect === "condition" || mayBeRaw) && !endOf(PLAIN, text, at))
    cost += expect === "condition" ? COST.inPlaceOfCondition : COST.mayBeRaw;
  const unplanned = [
    ...printed,
    ...asSql,
    { ...reading, cost: reading.cost + cost, value: { start: at, openBrackets: 0 } },
  ];
  if (planned.length === 0) return unplanned;
  return [...planned, ...unplanned.map((next) => ({ ...next, cost: next.cost + COST.againstPlan }))];
}

/** Moves on to the next place where the value could end, and offers both to end it there and to go on. */
function continueValue(
  text: string,
  reading: Reading,
  value: NonNullable<Reading["value"]>,
  effort: { left: number },
): Reading[] {
  let { cost } = reading;
  let { openBrackets } = value;
  BOUNDARY.lastIndex = reading.at;
  for (let match = BOUNDARY.exec(text); match; match = BOUNDARY.exec(text)) {
    effort.left -= EFFORT_OF_PASSING;
    const end = match.index;
    const mayEnd = valueMayEnd(text, end, reading.scope, reading.expect);
    const ended = mayEnd
      ? [takeValue(text, { ...reading, cost: cost + (openBrackets > 0 ? COST.unbalanced : 0) }, value.start, end)]
      : [];
    if (end === text.length) return ended;
    // With no plan to correct it, a bracket left open must not make the last clauses free to swallow.
    const guarded = openBrackets === 0 || (reading.scope.dialect.planShows && endOf(LAST_CLAUSE, text, end) > 0);
    if (mayEnd && guarded) cost += COST.passesAnEnd;
    if (/^["`]/.test(match[0])) cost += COST.holdsAName;
    else if (match[0] === "(") openBrackets += 1;
    else if (match[0] === ")") openBrackets = Math.max(0, openBrackets - 1);
    if (mayEnd || cost > reading.cost) {
      return [...ended, { ...reading, at: end + match[0].length, cost, value: { start: value.start, openBrackets } }];
    }
  }
  return [];
}

function take(text: string, reading: Reading, step: TokenChoice): Reading {
  const token = { kind: step.kind, text: text.slice(reading.at, step.end).trim(), start: reading.at, end: step.end };
  const trail = { token, before: reading.trail };
  return {
    at: step.end,
    scope: step.scope,
    expect: step.expect,
    cost: reading.cost + (step.cost ?? 0),
    trail,
    value: null,
  };
}

function takeValue(text: string, reading: Reading, start: number, end: number): Reading {
  const trail: Trail = { token: { kind: "value", text: text.slice(start, end), start, end }, before: reading.trail };
  return { at: end, scope: reading.scope, expect: "connective", cost: reading.cost, trail, value: null };
}

function takeList(text: string, reading: Reading, items: string[]): Reading {
  let next = reading;
  for (const [index, item] of items.entries()) {
    if (index > 0) next = take(text, next, { kind: "comma", end: next.at + 2, scope: next.scope, expect: "right" });
    next = takeValue(text, next, next.at, next.at + item.length);
  }
  return next;
}

function tokensOf(last: Trail | null): Token[] {
  const tokens: Token[] = [];
  for (let trail = last; trail; trail = trail.before) tokens.push(trail.token);
  return tokens.reverse();
}
