import { createHash } from "node:crypto";
import { groupBy, sumBy } from "../collections.ts";
import { maskQuery } from "../mask/query.ts";
import { type Capped, capList } from "../reports/caps.ts";
import type { Inspection } from "../reports/inspection.ts";
import { brief } from "../sql/brief.ts";
import type { Query } from "../sql/series.ts";
import { clip, roundMs } from "../wording.ts";

export interface ShapeTotal {
  /** Equal for one shape in any request. Saved reports hold it, so it must not change between releases. */
  fingerprint: string;
  /** For reading only. */
  sql: string;
  count: number;
  totalMs: number;
}

const SHAPES = 25;
const BYTES = 3000;
const SQL_LENGTH = 100;

/** What `compare` needs of a request once Silk has deleted it. The heaviest shapes come first. */
export function shapeTotals(inspection: Inspection, all = inspection.context.all): Capped<ShapeTotal> {
  const totals = [...groupBy(inspection.series, ({ first }) => fingerprintOf(first))].map(([fingerprint, series]) => {
    const queries = series.flatMap((one) => one.queries);
    return {
      fingerprint,
      sql: clip(brief(inspection.shapeOf(queries[0] as Query)), SQL_LENGTH),
      count: queries.length,
      totalMs: roundMs(sumBy(queries, ({ ms }) => ms)),
    };
  });
  totals.sort((a, b) => weightOf(b) - weightOf(a));
  return capList({ ...inspection.context, all }, totals, SHAPES, BYTES);
}

/** Each query counts as a millisecond more, since a coarse clock can put hundreds at 0.0 ms. */
export function weightOf({ count, totalMs }: Pick<ShapeTotal, "count" | "totalMs">): number {
  return count + totalMs;
}

function fingerprintOf({ shape, template }: Query): string {
  // A rough shape still holds its text values, and a short secret could be guessed from its hash.
  const text = template ? shape : maskQuery(shape, null);
  return createHash("sha256").update(text).digest("hex").slice(0, 10);
}
