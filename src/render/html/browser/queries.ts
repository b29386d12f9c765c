import { COLOURS, type Columns, fromSteps, type WaterfallData } from "../waterfall-data.ts";

export interface Query {
  id: number;
  startMs: number;
  endMs: number;
  ms: number | null;
  lane: number;
  sql: string;
  place: string | null;
  values: string | null;
  causes: number[];
}

export async function unpack(data: WaterfallData): Promise<Query[]> {
  const bytes = Uint8Array.from(atob(data.columns), (character) => character.charCodeAt(0));
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const columns: Columns = await new Response(inflated).json();
  const starts = fromSteps(columns.startsUs);
  const queries = fromSteps(columns.ids).map((id, index): Query => {
    const [startMs, duration] = [(starts[index] ?? 0) / 1000, columns.durationsUs[index] ?? null];
    const shape = columns.shapes[index] ?? 0;
    return {
      id,
      startMs,
      endMs: startMs + (duration ?? 0) / 1000,
      ms: duration === null ? null : duration / 1000,
      lane: Math.min(shape, COLOURS),
      sql: data.shapes[shape] ?? "(a rare shape)",
      place: data.places[columns.places[index] ?? 0] ?? null,
      values: data.values[index] ?? null,
      causes: [],
    };
  });
  for (const [cause, steps] of columns.causes.entries())
    for (const index of fromSteps(steps)) queries[index]?.causes.push(cause);
  return queries;
}

/** How many of the queries start before a time. */
export function countBefore(queries: Query[], ms: number): number {
  let [low, high] = [0, queries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((queries[middle]?.startMs ?? 0) < ms) low = middle + 1;
    else high = middle;
  }
  return low;
}
