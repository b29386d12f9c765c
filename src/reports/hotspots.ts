import { groupBy, maxBy, sumBy } from "../collections.ts";
import { maskShape } from "../mask/shape.ts";
import type { Place } from "../rules/finding.ts";
import { normalise } from "../sql/normalise.ts";
import { mainTable } from "../sql/outline.ts";
import { causeOf } from "../stack/cause.ts";
import { classifyFrames, culpritOf } from "../stack/origin.ts";
import { parseTraceback } from "../stack/parse.ts";
import type { QueryGroup, RequestChoice } from "../store/records.ts";
import { roundMs } from "../wording.ts";
import { capSql } from "./caps.ts";
import type { Context } from "./context.ts";

export type HotspotKind = "query" | "line" | "table";

/** A shape, a calling line or a table, over many requests. What it is not grouped by is that of its costliest part. */
export interface Hotspot {
  sql: string;
  table: string | null;
  location: Place | null;
  /** What ran the queries, where no line of the app did. */
  via: string | null;
  count: number;
  totalMs: number;
  maxMs: number | null;
  /** One of the queries. */
  queryId: number;
}

export async function hotspots(context: Context, choice: RequestChoice, by: HotspotKind): Promise<Hotspot[]> {
  const { store, roots, checkout, reveal } = context;
  const groups = await store.queryGroups(choice);
  const sampleIds = new Map(groups.map(({ stack, id }) => [stack, id]));
  const tracebacks = await store.tracebacks([...sampleIds.values()]);
  const callers = new Map(
    Array.from(sampleIds, ([stack, id]) => {
      const frames = classifyFrames(parseTraceback(tracebacks.get(id) ?? ""), roots);
      const culprit = culpritOf(frames);
      const location = culprit && {
        file: checkout.locate(culprit.file)?.relative ?? culprit.file,
        line: culprit.line,
        function: culprit.function,
      };
      return [stack, { location, via: location ? null : causeOf(frames).via }];
    }),
  );
  const { queries } = await normalise(
    groups.map(({ id, text, stack }) => ({ id, text, stack, ms: null, startedAt: null })),
    store,
  );
  const parts = queries.map((query, index) => ({
    query,
    group: groups[index] as QueryGroup,
    caller: callers.get(query.stack) ?? { location: null, via: null },
  }));
  const keyOf = ({ query, caller }: (typeof parts)[number]): string | null =>
    by === "query" ? query.shape : by === "table" ? mainTable(query) : JSON.stringify(caller);
  return Array.from(groupBy(parts, keyOf).values(), (members) => {
    const { query, caller } = maxBy(members, ({ group }) => group.totalMs) as (typeof parts)[number];
    const maxMs = maxBy(members, ({ group }) => group.maxMs)?.group.maxMs ?? null;
    return {
      sql: capSql(context, reveal ? query.shape : maskShape(query)),
      table: mainTable(query),
      ...caller,
      count: sumBy(members, ({ group }) => group.count),
      totalMs: roundMs(sumBy(members, ({ group }) => group.totalMs)),
      maxMs: maxMs === null ? null : roundMs(maxMs),
      queryId: query.id,
    };
  });
}
