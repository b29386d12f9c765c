// SQLite's and MySQL's plans are outlines: they say how each table is read, and leave the rest to the statement.
import { MAX_PLAN_DEPTH, type Plan, type PlanNode } from "./node.ts";

/** `type` is "Seq Scan" for every full pass, of a table or of its `index`, and "Sort" or "Group" for temporary work. */
export function outlineNode(type: string, line: string, more: Partial<PlanNode> = {}): PlanNode {
  return {
    type,
    parallel: false,
    joinType: null,
    subplan: null,
    table: null,
    alias: null,
    index: null,
    startupCost: null,
    totalCost: null,
    rows: null,
    width: null,
    actual: null,
    details: {},
    line,
    children: [],
    ...more,
  };
}

/** The `subplan` of a subquery that runs again for each outer row. */
export const CORRELATED = "correlated";

/** A plan from nodes in printed order, each with its depth from 0. */
export function outlinePlan(nodes: { node: PlanNode; depth: number }[], text: string): Plan | null {
  const root = outlineNode("Query", "");
  const path = [root];
  for (const { node, depth } of nodes) {
    if (depth >= path.length || depth > MAX_PLAN_DEPTH) return null;
    path[depth]?.children.push(node);
    path.splice(depth + 1, path.length, node);
  }
  return { root, analyzed: nodes.some(({ node }) => node.actual !== null), executionMs: null, text };
}
