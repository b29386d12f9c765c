import { rowCount, thousands } from "../../../common/wording.ts";
import { inputsOf, type PlanNode } from "../../../database/plan/node.ts";
import { type Observation, quoteNode, type TableRows } from "./observation.ts";
import type { PlanStep } from "./steps.ts";

/** A loop is reported from this many inner rows visited, or this many index lookups. */
const COSTLY_VISITS = 100_000;
/** With fewer turns than this, the cost lies in the inner side and not in repeating it. */
const MIN_TURNS = 10;

const WRAPPERS = new Set(["Materialize", "Limit", "Aggregate", "GroupAggregate", "Sort", "Result", "Unique"]);

/** Looks at the repeated side: the inner one of a nested loop, or a correlated subquery. */
export function observeNestedLoop(step: PlanStep, tableRows: TableRows): Observation | null {
  const { node, parent } = step;
  if (!step.perRow || !parent || node.type === "Memoize") return null;
  const turns = node.actual?.loops ?? step.runs;
  if (turns < MIN_TURNS) return null;

  const source = sourceOf(node);
  const isLookup = "Index Cond" in source.details || "Recheck Cond" in source.details;
  const byLookup = isLookup && node.type !== "Materialize" && discarded(source) < COSTLY_VISITS;
  const visits = byLookup ? turns : rowsVisited(step, source, tableRows);
  if (visits < COSTLY_VISITS) return null;

  const about = node.actual ? "" : "about ";
  const loop = node.subplan ? "A subquery that is run once per row" : "A nested loop";
  const side = source.table ?? "its inner side";
  const holder = node.subplan ? node : parent.node;
  const quoted = [...quoteNode(holder, "Join Filter", "Rows Removed by Join Filter"), ...quoteNode(source, "Filter")];
  return {
    kind: "nested-loop",
    message: byLookup
      ? `${loop} looks up ${side} ${about}${thousands(turns)} times`
      : `${loop} goes through ${side} ${about}${thousands(turns)} times, ${about}${rowCount(visits)} in all, so its cost grows with both sides multiplied`,
    lines: [...new Set(quoted)],
    table: source.table,
    node: holder,
    rows: visits,
  };
}

/** The node that produces the rows, under those that only hold, cut or fold them. */
function sourceOf(node: PlanNode): PlanNode {
  const [input] = inputsOf(node);
  return input && WRAPPERS.has(node.type) ? sourceOf(input) : node;
}

function rowsVisited(step: PlanStep, source: PlanNode, tableRows: TableRows): number {
  const { node } = step;
  const replayed = node.type === "Materialize";
  if (node.actual) {
    const reader = replayed ? node : source;
    return (reader.actual?.rows ?? 0) * (reader.actual?.loops ?? 0) + discarded(reader);
  }
  // The planner guesses thousands of rows for a table without statistics, however small it is.
  const size = source.table === null ? null : tableRows(source.table);
  if (size === null) return 0;
  if (replayed) return Math.min(node.rows ?? 0, size) * step.share * step.runs;
  return source.type === "Seq Scan" ? size * shareRead(step, source) * step.runs : 0;
}

function discarded({ actual, details }: PlanNode): number {
  return (Number(details["Rows Removed by Filter"]) || 0) * (actual?.loops ?? 0);
}

/** A LIMIT between the two shows as a total cost below the scan's own. */
function shareRead({ node, share }: PlanStep, scan: PlanNode): number {
  if (node.totalCost === null || !scan.totalCost) return 0;
  return Math.min(1, node.totalCost / scan.totalCost) * share;
}
