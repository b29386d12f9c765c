export interface PlanNode {
  /** "Seq Scan", "Hash Join": without "Parallel", "Partial", the join type or the direction. */
  type: string;
  parallel: boolean;
  /** "Left", "Semi", "Right Anti"...; null for an inner join and for other nodes. */
  joinType: string | null;
  /** "SubPlan 1", "InitPlan 1", "CTE recent"; null for an ordinary input of its parent. */
  subplan: string | null;
  /** Unquoted and without its schema. Null for scans of anything but a table. */
  table: string | null;
  alias: string | null;
  index: string | null;
  startupCost: number | null;
  totalCost: number | null;
  /** Estimated rows returned by one run in one process. */
  rows: number | null;
  width: number | null;
  /** Averages over the loops. A node that was never executed has 0 loops. */
  actual: { totalMs: number | null; rows: number; loops: number } | null;
  /** "Filter", "Sort Key"..., as the text format names them. */
  details: Record<string, string>;
  /** The node's line, without indentation or arrow. */
  line: string;
  children: PlanNode[];
}

export interface Plan {
  root: PlanNode;
  analyzed: boolean;
  executionMs: number | null;
  /** The text format: as stored, or rendered from a structured one. */
  text: string;
}

/** Deeper plans are refused, so code that walks a plan may recurse. */
export const MAX_PLAN_DEPTH = 500;

/** Every node, parents before their children. */
export function planNodes(plan: Plan): PlanNode[] {
  const nodes: PlanNode[] = [];
  const visit = (node: PlanNode): void => {
    nodes.push(node);
    node.children.forEach(visit);
  };
  visit(plan.root);
  return nodes;
}

/** The children that feed the node, outer side first. */
export function inputsOf(node: PlanNode): PlanNode[] {
  return node.children.filter((child) => child.subplan === null);
}
