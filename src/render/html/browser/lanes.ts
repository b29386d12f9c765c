import type { Query } from "./queries.ts";
import { Surface } from "./surface.ts";
import type { View } from "./view.ts";

/** When one shape's queries ran, over the whole request, and what part of it the chart shows. */
export function drawLane(canvas: HTMLCanvasElement, queries: Query[], view: View): void {
  const surface = new Surface(canvas);
  for (const faded of [true, false]) {
    let painted = 0;
    for (const query of queries) {
      if ((view.highlight?.(query) === false) !== faded) continue;
      const start = Math.min(surface.width - 2, Math.floor(surface.xOf(query.startMs, view.whole)));
      const end = Math.max(start + 2, Math.round(surface.xOf(query.endMs, view.whole)));
      if (end <= painted) continue;
      const left = Math.max(start, painted);
      surface.inkOf(query, faded).fillRect(left, 3, end - left, surface.height - 6);
      painted = end;
    }
  }
  if (view.selection || view.zoomed) surface.shade(view.selection ?? view.span, view.whole);
}
