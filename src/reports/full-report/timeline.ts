import { groupBy, sumBy } from "../../common/collections.ts";
import { clip, roundMs } from "../../common/wording.ts";
import { secretNodes } from "../../evidence/mask/query.ts";
import { MASK } from "../../evidence/mask/sensitive.ts";
import type { Place } from "../../evidence/place.ts";
import { brief } from "../../evidence/sql/brief.ts";
import type { Query, Series } from "../../evidence/sql/series.ts";
import { weightOf } from "../compare/shape-totals.ts";
import type { Inspection } from "../inspection.ts";

export interface TimelineShape {
  sql: string;
  count: number;
  totalMs: number;
}

export interface TimelineQuery {
  id: number;
  /** From the start of the request. */
  startMs: number;
  ms: number | null;
  /** An index into `shapes`. */
  shape: number;
  /** An index into `places`. */
  place: number;
}

export interface Timeline {
  /** The heaviest first. */
  shapes: TimelineShape[];
  places: (Place | null)[];
  /** Every query, by its start. */
  queries: TimelineQuery[];
  /** The values of the first queries, masked; null where the text has no reading. */
  values: (string | null)[];
  /** For each cause, its indexes into `queries`, in order. */
  causes: number[][];
}

const WITH_VALUES = 500;
const SQL_LENGTH = 300;
const VALUES_LENGTH = 160;

export async function timelineOf(inspection: Inspection, causes: Query[][]): Promise<Timeline> {
  const shapes = [...groupBy(inspection.series, ({ shape }) => shape).values()]
    .map((series) => ({ key: series[0]?.shape, ...describeShape(inspection, series) }))
    .sort((a, b) => weightOf(b) - weightOf(a));
  const shapeIndex = new Map(shapes.map(({ key }, index) => [key, index]));
  const places = new Map(inspection.series.map(({ stack, first }) => [stack, inspection.originOf(first).place]));
  const placeIndex = new Map([...places.keys()].map((stack, index) => [stack, index]));
  const timed = withStarts(inspection);
  const positions = new Map(timed.map(({ query }, index) => [query, index]));
  const first = timed.slice(0, WITH_VALUES).map(({ query }) => query);
  await inspection.loadPlans(first);
  return {
    shapes: shapes.map(({ sql, count, totalMs }) => ({ sql, count, totalMs })),
    places: [...places.values()],
    queries: timed.map(({ query: { id, ms, shape, stack }, startMs }) => ({
      id,
      startMs,
      ms,
      shape: shapeIndex.get(shape) ?? 0,
      place: placeIndex.get(stack) ?? 0,
    })),
    values: first.map((query) => valuesOf(inspection, query)),
    causes: causes.map((queries) => queries.flatMap((query) => positions.get(query) ?? []).sort((a, b) => a - b)),
  };
}

function describeShape(inspection: Inspection, series: Series[]): TimelineShape {
  const queries = series.flatMap((one) => one.queries);
  return {
    sql: clip(brief(inspection.shapeOf(queries[0] as Query)), SQL_LENGTH),
    count: queries.length,
    totalMs: roundMs(sumBy(queries, ({ ms }) => ms)),
  };
}

/** A query with no recorded start is put at the end of the one before it. */
function withStarts({ request, queries }: Inspection): { query: Query; startMs: number }[] {
  const origin = Date.parse(request.startedAt);
  let end = 0;
  const timed = queries.map((query) => {
    const startMs = query.startedAt === null ? end : Math.max(0, query.startedAt - origin);
    end = startMs + (query.ms ?? 0);
    return { query, startMs };
  });
  return timed.sort((a, b) => a.startMs - b.startMs);
}

function valuesOf(inspection: Inspection, query: Query): string | null {
  const { reading } = inspection.runnableOf(query);
  if (!reading) return null;
  const secrets = new Set(inspection.context.reveal ? [] : secretNodes(reading, inspection.catalog));
  const values = reading.values.map((value) => (secrets.has(value) ? MASK : inspection.maskEchoes(value.text)));
  return clip(values.join(", "), VALUES_LENGTH);
}
