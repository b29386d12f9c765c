import { groupBy, sumBy } from "../../../common/collections.ts";
import type { Query } from "./queries.ts";
import type { Surface } from "./surface.ts";
import type { View } from "./view.ts";

/** Neighbours too many for a row each share a band. Each shape in it gets a stripe as thick as its share of the time. */
export function drawBand(surface: Surface, view: View, queries: Query[], top: number, height: number): void {
  const isFaded = (query: Query): boolean => view.highlight?.(query) === false;
  const stripes = [...groupBy(queries, (query) => 2 * query.lane + Number(isFaded(query)))].sort(([a], [b]) => a - b);
  // The constant keeps queries that a coarse clock put at 0 ms.
  const weigh = (some: Query[]): number => sumBy(some, ({ ms }) => (ms ?? 0) + 0.001);
  // Every stripe has a pixel, so that a lone query among thousands still shows.
  const scale = Math.max(0, height - stripes.length) / weigh(queries);
  let y = top;
  for (const [, members] of stripes) {
    const [first, last] = [members[0], members.at(-1)] as [Query, Query];
    const [left, width] = surface.extent([first.startMs, last.endMs], view.span);
    const thickness = 1 + weigh(members) * scale;
    surface.inkOf(first, isFaded(first)).fillRect(left, y, width, thickness);
    y += thickness;
  }
}
