import { rowCount } from "../../../common/wording.ts";
import { type Observation, quoteNode } from "./observation.ts";
import { actualRuns, estimatedRows, type PlanStep } from "./steps.ts";

/** An estimate is wrong from this factor, either way. */
const WRONG_FACTOR = 10;
/** It matters from this many unexpected rows over all loops... */
const MIN_UNEXPECTED_ROWS = 1_000;
/** ...or this many missing from one run: more than the planner guesses for a small table without statistics. */
const MIN_MISSING_ROWS = 10_000;

/** These only repeat their input's estimate, or count something other than the rows they return. */
const NO_ESTIMATE_OF_ITS_OWN =
  /^(?:(?:Incremental )?Sort|Hash|Materialize|Memoize|Gather.*|Limit|LockRows|Bitmap(?:And|Or| Index Scan)|WorkTable Scan|CTE Scan|Insert|Update|Delete|Merge)$/;

interface Miss {
  step: PlanStep;
  expected: number;
  found: number;
}

/** An error spreads to every node above it, so only the node where it begins is reported. */
export function observeMisestimates(steps: PlanStep[]): Observation[] {
  const inherited = new Map<PlanStep, Miss[]>();
  const origins = new Map<Miss, number>();
  for (const step of steps.toReversed()) {
    const miss = missOf(step);
    if (!miss) continue;
    const below = inherited.get(step)?.find((other) => isUnder(other) === isUnder(miss));
    const origin = below ?? (NO_ESTIMATE_OF_ITS_OWN.test(step.node.type) ? null : miss);
    if (!origin) continue;

    // A few unexpected rows can multiply into many further up; a few missing ones only make the plan cheaper.
    const error = errorThatMatters(isUnder(origin) ? miss : origin);
    if (error > (origins.get(origin) ?? 0)) origins.set(origin, error);
    if (!step.parent || step.node.subplan) continue;
    const siblings = inherited.get(step.parent);
    if (siblings) siblings.push(origin);
    else inherited.set(step.parent, [origin]);
  }
  return [...origins].map(([miss, error]) => describe(miss, error));
}

function missOf(step: PlanStep): Miss | null {
  const { actual } = step.node;
  const expected = estimatedRows(step);
  if (!actual || expected === null) return null;
  const found = (actual.rows * actual.loops) / actualRuns(step);
  const tooLow = found >= WRONG_FACTOR * Math.max(1, expected);
  const tooHigh = expected >= WRONG_FACTOR * Math.max(1, found) && !step.mayStopEarly;
  return tooLow || tooHigh ? { step, expected, found } : null;
}

function isUnder({ expected, found }: Miss): boolean {
  return found > expected;
}

/** In rows; 0 when too few to change a plan. */
function errorThatMatters(miss: Miss): number {
  const error = Math.abs(miss.found - miss.expected) * (isUnder(miss) ? actualRuns(miss.step) : 1);
  return error >= (isUnder(miss) ? MIN_UNEXPECTED_ROWS : MIN_MISSING_ROWS) ? error : 0;
}

function describe({ step, expected, found }: Miss, error: number): Observation {
  const { node } = step;
  const source = node.table ?? `the ${node.type} step`;
  const each = actualRuns(step) > 1 ? " in each loop" : "";
  return {
    kind: "misestimate",
    message: `The planner expected ${rowCount(expected)} from ${source}${each} and got ${rowCount(found)}, so it may have chosen the wrong plan`,
    lines: quoteNode(node, "Index Cond", "Recheck Cond", "Hash Cond", "Merge Cond", "Join Filter", "Filter"),
    table: node.table,
    node,
    rows: error,
  };
}
