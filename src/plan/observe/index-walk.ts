import { rowCount } from "../../wording.ts";
import { type Observation, quoteNode, type TableRows } from "./observation.ts";
import { LARGE_TABLE_ROWS } from "./seq-scan.ts";
import { estimatedRows, type Step } from "./steps.ts";

/** Postgres's default costs: of testing one index entry, and at most of fetching one row. */
const ENTRY_COST = 0.0075;
const ROW_COST = 4.1;
const MAX_KEPT_SHARE = 0.1;

/** An index scan that costs as much as every entry, as one does whose condition skips the index's first column. */
export function observeIndexWalk(step: Step, tableRows: TableRows): Observation | null {
  const { node } = step;
  const [bitmap] = node.type === "Bitmap Heap Scan" ? node.children.filter(({ subplan }) => !subplan) : [];
  const walk = bitmap ?? node;
  const size = node.table === null ? null : tableRows(node.table);
  const found = estimatedRows({ node: walk, gather: bitmap ? null : step.gather });
  // A filter hides how many rows were fetched.
  if (!("Index Cond" in walk.details) || "Filter" in walk.details || size === null || found === null) return null;
  const indexCost = (walk.totalCost ?? 0) - (bitmap ? 0 : found * ROW_COST);
  if (size * step.share < LARGE_TABLE_ROWS || found > size * MAX_KEPT_SHARE || indexCost < size * ENTRY_COST)
    return null;
  return {
    kind: "seq-scan",
    message: `By its cost, Postgres reads the whole of the index ${walk.index} (about ${rowCount(size)}) to find an estimated ${rowCount(found)}`,
    lines: quoteNode(walk, "Index Cond"),
    table: node.table,
    node,
    rows: size * step.runs,
    keptShare: (estimatedRows(step) ?? found) / size,
    step,
  };
}
