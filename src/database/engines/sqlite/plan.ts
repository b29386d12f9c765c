import type { Plan, PlanNode } from "../../plan/node.ts";
import { CORRELATED, outlineNode, outlinePlan } from "../../plan/outline.ts";

const ROW = /^(\d+) (\d+) \d+ ([A-Z].*)$/;
// Before 3.36: `SCAN TABLE t AS U0`. Since: `SCAN U0`.
const ACCESS = /^(SCAN|SEARCH) (?!SUBQUERY \d|CONSTANT ROW|\d+ CONSTANT|\()(?:TABLE )?(\S+)(?: AS (\S+))?(.*)$/;

/** The rows of EXPLAIN QUERY PLAN, as Silk joins them: id, parent, a number of no meaning, and the step. */
export function parseSqlitePlan(stored: string): Plan | null {
  const depths = new Map<string, number>();
  const nodes: { node: PlanNode; depth: number }[] = [];
  for (const row of stored.trim().split(/\r?\n/)) {
    const [, id = "", parent = "", step] = ROW.exec(row) ?? [];
    if (step === undefined) return null;
    // Before 3.24 the numbers were no tree, and the id of a whole SELECT was 0.
    const depth = id === "0" || parent === "0" ? 0 : (depths.get(parent) ?? -1) + 1;
    depths.set(id, depth);
    nodes.push({ node: nodeOf(step), depth });
  }
  return outlinePlan(nodes, nodes.map(({ node, depth }) => "  ".repeat(depth) + node.line).join("\n"));
}

function nodeOf(step: string): PlanNode {
  const [, verb, name, alias, rest = ""] = ACCESS.exec(step) ?? [];
  if (name !== undefined) {
    // An automatic index is built anew for each run, from the whole table.
    const whole = verb === "SCAN" ? !rest.includes("VIRTUAL TABLE") : rest.includes("USING AUTOMATIC");
    const index = /USING (?:COVERING )?INDEX (\S+)/.exec(rest)?.[1] ?? null;
    const details: PlanNode["details"] = verb === "SEARCH" && whole ? { Once: "automatic index" } : {};
    return outlineNode(whole ? "Seq Scan" : "Index Scan", step, { alias: alias ?? name, index, details });
  }
  const temporary = /^USE TEMP B-TREE FOR (ORDER BY|GROUP BY|DISTINCT)$/.exec(step)?.[1];
  if (temporary) return outlineNode(temporary === "ORDER BY" ? "Sort" : "Group", step);
  return outlineNode("Subquery", step, { subplan: step.startsWith("CORRELATED") ? CORRELATED : null });
}
