import { createHash } from "node:crypto";
import { concatBy, groupBy, sumBy } from "../../common/collections.ts";
import { clip, roundMs } from "../../common/wording.ts";
import { planNodes } from "../../database/plan/node.ts";
import { maskQuery } from "../../evidence/mask/query.ts";
import { brief } from "../../evidence/sql/brief.ts";
import { mainTable } from "../../evidence/sql/outline.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { type Capped, capList } from "../caps.ts";
import type { Inspection } from "../inspection.ts";
import type { ShapeTotal } from "../schema/request-reports.ts";

const SHAPES = 25;
const BYTES = 3000;
const SQL_LENGTH = 100;
const PLAN_STEP = /(?:Seq|Index|Index Only|Bitmap Index) Scan[^(\n]*|Sort(?= +\()/g;

/** What `compare` needs of a request once Silk has deleted it. The heaviest shapes come first. */
export function shapeTotals(inspection: Inspection): Capped<ShapeTotal> {
  const totals = [...groupBy(inspection.series, ({ first }) => fingerprintOf(first))].map(([fingerprint, series]) => {
    const queries = concatBy(series, (one) => one.queries);
    const first = queries[0] as Query;
    const plan = inspection.planOf(first)?.plan;
    const steps =
      plan &&
      (plan.text.match(PLAN_STEP) ?? planNodes(plan).map(({ type, table, index }) => `${type} ${table} ${index}`));
    return {
      fingerprint,
      sql: clip(brief(inspection.shapeOf(first)), SQL_LENGTH),
      count: queries.length,
      totalMs: roundMs(sumBy(queries, ({ ms }) => ms)),
      plan: steps ? hash(steps.map((step) => step.trim()).join()) : null,
      table: mainTable(first),
      order: orderOf(first),
    };
  });
  totals.sort((a, b) => weightOf(b) - weightOf(a));
  return capList(inspection.context, totals, SHAPES, BYTES);
}

/** Each query counts as a millisecond more, since a coarse clock can put hundreds at 0.0 ms. */
export function weightOf({ count, totalMs }: Pick<ShapeTotal, "count" | "totalMs">): number {
  return count + totalMs;
}

function orderOf({ template }: Query): ShapeTotal["order"] {
  const has = (wanted: string): boolean => template?.root.children.some(({ clause }) => clause === wanted) ?? false;
  return has("ORDER BY") ? "sorted" : has("GROUP BY") ? "grouped" : null;
}

function fingerprintOf({ shape, template }: Query): string {
  // A rough shape still holds its text values, and a short secret could be guessed from its hash.
  return hash(template ? shape : maskQuery(shape, null));
}

function hash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 10);
}
