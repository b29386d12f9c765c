import { groupBy, sumBy } from "../collections.ts";
import type { Place } from "../rules/finding.ts";
import { findLoops, type Loop, MIN_REPEATS } from "../rules/loops/find-loops.ts";
import { countDistinct, type Query, type Series } from "../sql/series.ts";
import { roundMs } from "../wording.ts";
import { capIds, capList, capSql } from "./caps.ts";
import type { Context } from "./context.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { Request } from "./request.ts";

export type Verdict =
  | "n-plus-one"
  | "duplicate"
  | "write-loop"
  | "batches"
  | "separate-calls"
  | "debug-page"
  | "cascade"
  | "too-few"
  | "awaited";

export interface Pattern {
  sql: string;
  count: number;
  /** How many different sets of values it ran with. */
  distinct: number;
  totalMs: number;
  queryIds: number[];
  /** The rule that it breaks, or why its repeats are not a loop. */
  verdict: Verdict;
  /** The lines that ran it, the busiest first. */
  from: { location: Place | null; via: string | null; count: number }[];
}

export interface Nplus1Report {
  request: Request;
  patterns: Pattern[];
  omitted: number;
  notes: string[];
}

const RULE_OF: Record<Loop["kind"], Verdict> = { read: "n-plus-one", "same-read": "duplicate", write: "write-loop" };

export async function nplus1(context: Context, request: string): Promise<Nplus1Report> {
  const inspection = await Inspection.open(context, request);
  const loopOf = new Map(findLoops(inspection).flatMap((loop) => loop.queries.map((query) => [query, loop] as const)));
  const patterns = [...groupBy(inspection.series, ({ shape }) => shape).values()]
    .map((series) => toPattern(series, inspection, loopOf))
    .filter(({ count }) => context.all || count > 1)
    .sort((a, b) => b.count - a.count || b.totalMs - a.totalMs);
  const { shown, omitted } = capList(context, patterns, 10);
  return { request: inspection.summary, patterns: shown, omitted, notes: notesOn(inspection) };
}

function toPattern(series: Series[], inspection: Inspection, loopOf: Map<Query, Loop>): Pattern {
  const { context } = inspection;
  const queries = series.flatMap((one) => one.queries).sort((a, b) => a.id - b.id);
  const callers = groupBy(series, ({ first }) =>
    JSON.stringify(inspection.originOf(first).place ?? inspection.originOf(first).cause.via),
  );
  const from = [...callers.values()].map((group) => {
    const { place, cause } = inspection.originOf((group[0] as Series).first);
    return { location: place, via: cause.via, count: sumBy(group, (one) => one.queries.length) };
  });
  return {
    sql: capSql(context, inspection.shapeOf(queries[0] as Query)),
    count: queries.length,
    distinct: countDistinct(queries),
    totalMs: roundMs(sumBy(queries, ({ ms }) => ms)),
    queryIds: capIds(
      context,
      queries.map(({ id }) => id),
    ),
    verdict: verdictOn(series, inspection, loopOf),
    from: capList(
      context,
      from.sort((a, b) => b.count - a.count),
      3,
    ).shown,
  };
}

function verdictOn(series: Series[], inspection: Inspection, loopOf: Map<Query, Loop>): Verdict {
  const loop = series.map(({ first }) => loopOf.get(first)).find((found) => found !== undefined);
  if (loop) return RULE_OF[loop.kind];
  if (series.some(({ first }) => inspection.originOf(first).cause.debugPage)) return "debug-page";
  const isAwaited = ({ first }: Series): boolean => inspection.originOf(first).cause.via === "async";
  if (series.some((one) => one.queries.length >= MIN_REPEATS && isAwaited(one))) return "awaited";
  if (
    series.every(({ first }) => inspection.originOf(first).cause.trigger === "delete") &&
    series.some(({ queries }) => queries.length > 1)
  )
    return "cascade";
  if (
    series.some(({ first, queries }) => queries.length >= MIN_REPEATS && inspection.originOf(first).frames.length > 0)
  )
    return "batches";
  return series.length > 1 ? "separate-calls" : "too-few";
}
