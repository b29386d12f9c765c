import { groupBy, maxBy, sumBy } from "../common/collections.ts";
import { roundMs } from "../common/wording.ts";
import type { QueryGroup, RequestChoice } from "../database/store/records.ts";
import { maskShape } from "../evidence/mask/shape.ts";
import { normalise } from "../evidence/sql/normalise.ts";
import { mainTable } from "../evidence/sql/outline.ts";
import { classifyFrames, culpritOf } from "../evidence/stack/origin.ts";
import { ormCallOf } from "../evidence/stack/orm-call.ts";
import { parseTraceback } from "../evidence/stack/parse.ts";
import { capSql } from "./caps.ts";
import type { Context } from "./context.ts";
import type { Hotspot } from "./schema/recording-reports.ts";

export type HotspotKind = "query" | "line" | "table";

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
      return [stack, { location, via: location ? null : ormCallOf(frames).via }];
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
