import { rowCount, thousands } from "../../../common/wording.ts";
import { inputsOf } from "../../../database/plan/node.ts";
import { type Observation, quoteNode, type TableRows } from "./observation.ts";
import { LARGE_TABLE_ROWS } from "./seq-scan.ts";
import { estimatedRows, type PlanStep } from "./steps.ts";

/** Postgres's default costs: of testing one index entry, and at most of fetching one row. */
const ENTRY_COST = 0.0075;
const ROW_COST = 4.1;
const MAX_FOUND_SHARE = 0.1;

/** Other filters may discard many of the rows fetched, and the cost of those would pass for the index's. */
const SOFT_DELETE = /^\((?:[\w."]+ IS NULL|NOT [\w."]+)\)$/;

/** An index scan that costs as much as every entry: its condition skips the first column, or it has only a filter. */
export function observeIndexWalk(step: PlanStep, tableRows: TableRows): Observation | null {
  const { node } = step;
  const [bitmap] = node.type === "Bitmap Heap Scan" ? inputsOf(node) : [];
  const walk = bitmap ?? node;
  const { "Index Cond": condition, Filter: filter } = walk.details;
  const size = node.table === null ? null : tableRows(node.table);
  const found = estimatedRows({ node: walk, gather: bitmap ? null : step.gather });
  if (walk.index === null || size === null || found === null) return null;
  if (condition ? filter && !SOFT_DELETE.test(filter) : !filter) return null;
  const indexCost = (walk.totalCost ?? 0) - (bitmap ? 0 : found * ROW_COST);
  const read = size * step.share;
  if (read < LARGE_TABLE_ROWS || found > size * MAX_FOUND_SHARE || indexCost < size * ENTRY_COST) return null;
  return {
    kind: "seq-scan",
    message: `By its cost, Postgres reads about ${thousands(read)} entries of the index ${walk.index} to find an estimated ${rowCount(Math.max(1, found * step.share))}`,
    lines: quoteNode(walk, "Index Cond", "Filter", "Rows Removed by Filter"),
    table: node.table,
    node,
    rows: read * step.runs,
    keptShare: (estimatedRows(step) ?? found) / size,
    step,
  };
}
