import type { ShapeTotal } from "../schema/request-reports.ts";
import type { Side } from "./side.ts";

/** The table whose query gained a GROUP BY and lost its ORDER BY: Django drops Meta.ordering once it groups. */
export function lostOrder(before: Side, after: Side): string | null {
  const sorted = onlyIn(before, after).filter(({ order }) => order === "sorted");
  const grouped = onlyIn(after, before).filter(({ order }) => order === "grouped");
  // A sorted query in a loop that became one grouped query is a fix, and runs less often.
  return grouped.find((is) => sorted.some((was) => was.table === is.table && was.count === is.count))?.table ?? null;
}

function onlyIn(side: Side, other: Side): ShapeTotal[] {
  const shared = new Set(other.shapes.shown.map(({ fingerprint }) => fingerprint));
  return side.shapes.shown.filter(({ fingerprint }) => !shared.has(fingerprint));
}
