import type { FreshPlan } from "../../common/vocabulary.ts";
import { percent } from "../../common/wording.ts";
import type { Tuning } from "../../database/store/tuning.ts";
import { type Condition, conditionOf, type Scope } from "../../evidence/plan/conditions.ts";
import { chainOf, type Expression, parseExpression } from "../../evidence/plan/expression.ts";
import type { Observation } from "../../evidence/plan/observations.ts";
import { looksGuessed } from "../../evidence/plan/observe/seq-scan.ts";
import type { PlanStep } from "../../evidence/plan/observe/steps.ts";
import { joinLookupOf, type TopRows, topRowsOf } from "../../evidence/plan/scan-purpose.ts";
import type { IndexAdvice } from "./advice.ts";
import { type Choice, choices, isTooWide } from "./choose-keys.ts";
import { conditionsServed, type Existing, readIndexes, spell, whyUnusable, yieldsOrder } from "./existing.ts";
import { averageShare, combinedShare, MAX_KEPT_SHARE } from "./selectivity.ts";

export interface Advised {
  advice: IndexAdvice;
  /** An index that seems to fit and why it does not; null when the table has none. */
  unusable: string | null;
  /** The part of the plan that the index replaces; null where the plan has no costs to share out. */
  replaces: PlanStep | null;
}

/** Advice, or the reason why there is none. A reason holds no recorded value. `rewrite` would let an index serve. */
export type Verdict = Advised | { advice: null; reason: string; rewrite?: string; settledBy?: Settling };

/** The plan that would settle what a reason leaves open, and how. */
export interface Settling {
  plan: FreshPlan;
  how: string;
}

interface Scan {
  step: PlanStep;
  scope: Scope;
  rows: number;
  tuning: Tuning;
  existing: Existing[];
  top: TopRows | null;
}

/** The parts of a filter, and the share of the rows that they keep together. */
interface Filter {
  parts: Expression[];
  conditions: Condition[];
  kept: number;
  /** Whether `kept` comes from a count or from statistics, rather than from the planner's defaults. */
  known: boolean;
}

/** A join is worth an index lookup for each row only when it wants this little of the table. */
const MAX_JOINED_SHARE = 0.01;

export function judgeScan(
  { step, keptShare }: Observation & { step: PlanStep },
  scope: Scope,
  tuning: Tuning,
): Verdict {
  const { details, actual } = step.node;
  const written = [details["Index Cond"], details["Recheck Cond"], details.Filter].filter((text) => text !== undefined);
  const parts = written.flatMap((text) => chainOf(parseExpression(text), "AND"));
  const conditions = parts.flatMap((part) => conditionOf(part, scope) ?? []);
  const existing = readIndexes(tuning.indexes, parts, scope);
  const scan = { step, scope, rows: scope.table.rows ?? 0, tuning, existing, top: topRowsOf(step, scope) };
  const onExpression = conditions.some(({ key }) => key.transform !== null);
  const kept = keptShare ?? 1;
  const known = actual !== null || (keptShare !== undefined && !onExpression && !looksGuessed(kept));
  const filter = { parts, conditions, kept, known };
  return byFilterAndOrder(scan, filter) ?? byBranches(scan, filter) ?? byJoin(scan) ?? noneKnown(scan, filter);
}

function byFilterAndOrder(scan: Scan, filter: Filter): Verdict | null {
  const { scope, rows, top, tuning, step } = scan;
  const { conditions } = filter;
  const narrows = (used: Condition[]): boolean => used.length > 0 && shareKept(used, filter, tuning) <= MAX_KEPT_SHARE;
  // An index in the wanted order is read only until the LIMIT is full, which is soon unless the filter is strict.
  const fillsLimit = top !== null && top.share <= MAX_KEPT_SHARE && filter.kept > MAX_KEPT_SHARE;
  const choice = choices(scope.table.name, rows, conditions, top, tuning).find(
    ({ used, sorted }) => narrows(used) || (sorted && fillsLimit),
  );
  const serving = scan.existing.filter(
    (one) =>
      one.implied !== null &&
      (narrows(conditionsServed(one, conditions)) || (fillsLimit && yieldsOrder(one, conditions, top))),
  );
  const valid = serving.find(({ index }) => index.valid);
  if (valid) return alreadyThere(valid);
  if (!choice) return null;
  const invalid = serving[0]?.index.name ?? null;
  return advised(scan, choice, choice.sorted && top ? top.sort : step, invalid);
}

/** Postgres combines indexes for an OR only if every branch has one, so one index helps only if it is the last missing. */
function byBranches(scan: Scan, { parts, kept }: Filter): Verdict | null {
  const { scope, rows, tuning, step } = scan;
  const branches = parts.map((part) => chainOf(part, "OR")).find((chain) => chain.length > 1);
  if (!branches || kept > MAX_KEPT_SHARE) return null;
  const conditions = branches.map((branch) => conditionOf(branch, scope));
  if (!conditions.every((condition) => condition !== null)) return null;
  const servedBy = (condition: Condition): Existing | undefined =>
    scan.existing.find((one) => one.index.valid && one.implied && conditionsServed(one, [condition]).length > 0);
  const lacking = conditions.filter((condition) => !servedBy(condition));
  const names = [...new Set(lacking.map(({ key }) => spell(key)))];
  if (names.length === 0)
    return none("every branch of its OR has an index now", { plan: "live", how: "shows today's plan" });
  if (names.length > 1)
    return none(`its OR needs an index for each branch, and ${names.join(", ")} have none that fits`);
  const [choice] = choices(scope.table.name, rows, lacking, null, tuning);
  const narrow = conditions.every((condition) => (averageShare(condition, tuning) ?? 1) <= MAX_KEPT_SHARE);
  return choice && narrow ? advised(scan, choice, step, null) : null;
}

function byJoin(scan: Scan): Verdict | null {
  const { scope, rows, tuning, step } = scan;
  const lookup = joinLookupOf(step, scope);
  if (!lookup || lookup.rows > rows * MAX_JOINED_SHARE) return null;
  if ((averageShare(lookup.condition, tuning) ?? 1) > MAX_JOINED_SHARE) return null;
  const serving = scan.existing.filter((one) => one.implied && conditionsServed(one, [lookup.condition]).length > 0);
  const valid = serving.find(({ index }) => index.valid);
  if (valid) return alreadyThere(valid);
  const [choice] = choices(scope.table.name, rows, [lookup.condition], null, tuning);
  return choice ? advised(scan, choice, lookup.join, serving[0]?.index.name ?? null) : null;
}

/** The plan knows the actual values, but speaks only for the filter as a whole. */
function shareKept(used: Condition[], { parts, conditions, kept, known }: Filter, tuning: Tuning): number {
  const others = conditions.filter((condition) => !used.includes(condition));
  const average = combinedShare(used, tuning);
  // Postgres tries a pattern on its sample of the column, and a range on its histogram. Its guess for a pattern on an
  // expression falls with the pattern's length, which is fair for a column of many values.
  const estimated = used.every(({ key, test }) =>
    key.transform === null
      ? tuning.statistics.has(key.column) && test !== "equal"
      : (test === "prefix" || test === "pattern") && (tuning.statistics.get(key.column)?.distinct ?? 0) >= 100,
  );
  if (!known && !estimated) return Math.max(average, kept);
  const unknownOthers =
    parts.length > conditions.length || others.some((other) => averageShare(other, tuning) === null);
  if (unknownOthers) return Math.max(average, kept);
  const plain = others.every(({ key }) => key.transform === null);
  return others.length === 0
    ? kept
    : Math.max(kept, Math.min(average, plain ? kept / combinedShare(others, tuning) : 1));
}

function advised(
  { existing }: Scan,
  { definition, used: [wanted] }: Choice,
  replaces: PlanStep,
  invalid: string | null,
): Advised {
  const near = existing.flatMap((one) => {
    const why = wanted && one.index.valid && whyUnusable(one, wanted);
    return why ? [`${one.index.name} ${why}`] : [];
  });
  return {
    advice: { ...definition, invalid },
    unusable: invalid ? `${invalid} is invalid` : (near[0] ?? null),
    replaces,
  };
}

function alreadyThere({ index }: Existing): Verdict {
  return none(`${index.name} fits already, so it was added since this plan or Postgres judged the scan cheaper`, {
    plan: "live",
    how: "shows which",
  });
}

function noneKnown(scan: Scan, filter: Filter): Verdict {
  const reason = reasonAgainst(scan, filter);
  if (reason) return none(reason);
  return filter.known || filter.conditions.every((condition) => averageShare(condition, scan.tuning) !== null)
    ? none("no condition that an index could serve is known to narrow the rows enough")
    : none("Postgres can only guess how many rows match", { plan: "analyze", how: "counts them" });
}

function reasonAgainst(
  { tuning, top, step, scope, rows }: Scan,
  { parts, conditions, kept, known }: Filter,
): string | null {
  if (top && top.share > MAX_KEPT_SHARE && kept > MAX_KEPT_SHARE)
    return `its LIMIT and OFFSET reach ${percent(top.share, 1)} into the sorted rows; page by the last key seen instead`;
  const joined = parts.length === 0 ? joinLookupOf(step, scope) : null;
  if (joined && joined.rows > rows * MAX_JOINED_SHARE)
    return `its join wants ${percent(Math.min(joined.rows, rows), rows)} of the rows, too many for an index to be sure to pay`;
  if (parts.length === 0) return "no condition on this table narrows the scan";
  if (known && kept > MAX_KEPT_SHARE)
    return `its filter keeps ${percent(kept, 1)} of the rows, too many for an index to pay`;
  const wide = conditions.find(({ key, test }) => test !== "contains" && isTooWide(key.column, tuning));
  if (wide && !wide.key.transform) return `the values of ${wide.key.column} are too long for a B-tree`;
  const computed = conditions.find(({ key }) => key.transform === "other");
  if (computed) return `it compares ${spell(computed.key)}, which only an index on that very expression could serve`;
  if (conditions.length === 0)
    return "its filter is of a kind that one index cannot serve, such as a negation, an OR, a subquery or a very short pattern";
  return tuning.statistics.size === 0 ? "the table has no statistics that this role can read; run ANALYZE on it" : null;
}

function none(reason: string, settledBy?: Settling): Verdict {
  return { advice: null, reason, settledBy };
}
