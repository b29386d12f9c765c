import { groupBy, sumBy } from "../common/collections.ts";
import { roundMs } from "../common/wording.ts";
import { countDistinct, type Query, type Series } from "../evidence/sql/series.ts";
import { aliasesIn, isFixedAlias } from "../evidence/stack/aliases.ts";
import { findLoops, type Loop, MIN_REPEATS } from "../rules/loops/find-loops.ts";
import { ruleOf } from "../rules/loops/loop-finding.ts";
import { capIds, capList, capSql } from "./caps.ts";
import type { Context } from "./context.ts";
import { type Explain, explanations } from "./explained-by.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { Nplus1Report, Pattern } from "./schema/request-reports.ts";

export type Verdict = Pattern["verdict"];

export async function nplus1(context: Context, request: string): Promise<Nplus1Report> {
  const inspection = await Inspection.open(context, request);
  const loopOf = new Map(findLoops(inspection).flatMap((loop) => loop.queries.map((query) => [query, loop] as const)));
  const explain = await explanations(inspection);
  const patterns = [...groupBy(inspection.series, ({ shape }) => shape).values()]
    .map((series) => toPattern(series, inspection, loopOf, explain))
    .filter(({ count }) => context.all || count > 1)
    .sort((a, b) => b.count - a.count || b.totalMs - a.totalMs);
  const { shown, omitted } = capList(context, patterns, 10);
  return { request: inspection.summary, patterns: shown, omitted, notes: notesOn(inspection) };
}

function toPattern(series: Series[], inspection: Inspection, loopOf: Map<Query, Loop>, explain: Explain): Pattern {
  const { context } = inspection;
  const queries = series.flatMap((one) => one.queries).sort((a, b) => a.id - b.id);
  const callers = groupBy(series, ({ first }) =>
    JSON.stringify([inspection.originOf(first).place ?? inspection.originOf(first).call.via, explain([first]).mention]),
  );
  const from = [...callers.values()].map((group) => {
    const { place, call } = inspection.originOf((group[0] as Series).first);
    return {
      location: place,
      via: call.via,
      count: sumBy(group, (one) => one.queries.length),
      ...explain(group.map(({ first }) => first)),
    };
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
  if (loop?.kind === "same-read" && !aliasesIn(loop.origin.culprit?.code ?? "").every(isFixedAlias)) return "databases";
  if (loop) return ruleOf(loop);
  if (series.some(({ first }) => inspection.originOf(first).call.debugPage)) return "debug-page";
  const isAwaited = ({ first }: Series): boolean => inspection.originOf(first).call.via === "async";
  if (series.some((one) => one.queries.length >= MIN_REPEATS && isAwaited(one))) return "awaited";
  if (
    series.every(({ first }) => inspection.originOf(first).call.trigger === "delete") &&
    series.some(({ queries }) => queries.length > 1)
  )
    return "cascade";
  if (
    series.some(({ first, queries }) => queries.length >= MIN_REPEATS && inspection.originOf(first).frames.length > 0)
  )
    return "batches";
  return series.length > 1 ? "separate-calls" : "too-few";
}
