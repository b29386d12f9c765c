import { inputsOf, type Plan, type PlanNode } from "../../../database/plan/node.ts";
import { perRowSubplans } from "./subplans.ts";

/** A node with what the nodes above it mean for its figures. */
export interface PlanStep {
  node: PlanNode;
  parent: PlanStep | null;
  /** The estimated share of its rows that is ever asked for; 0 when it stops early at a point unknown. */
  share: number;
  /** Whether it may be left unfinished, so that fewer rows than estimated prove nothing. */
  mayStopEarly: boolean;
  /** The estimated number of times it is run. */
  runs: number;
  /** The Gather among whose processes its rows are divided. */
  gather: PlanNode | null;
  /** Whether it is run anew for each row of an outer side or of a subquery's parent. */
  perRow: boolean;
}

type Demand = Pick<PlanStep, "share" | "mayStopEarly">;

const EVERY_ROW: Demand = { share: 1, mayStopEarly: false };
/** These read all of their input before they return a row. */
const BLOCKING = new Set(["Sort", "Hash", "Aggregate", "HashAggregate", "HashSetOp", "Insert", "Update", "Delete"]);
/** These answer a second run from memory. */
const CACHING = new Set(["Materialize", "Memoize", "Hash", "Sort"]);

/** Parents before their children. */
export function stepsOf(plan: Plan): PlanStep[] {
  const steps: PlanStep[] = [];
  const visit = (step: PlanStep): void => {
    steps.push(step);
    const [outer, inner] = inputsOf(step.node);
    const perRow = perRowSubplans(step.node);
    for (const child of step.node.children) {
      visit(child.subplan ? subplanStep(child, step, perRow.has(child)) : inputStep(child, step, outer, inner));
    }
  };
  visit({ node: plan.root, parent: null, ...EVERY_ROW, runs: 1, gather: null, perRow: false });
  return steps;
}

/** The estimated rows of one run, over all processes. */
export function estimatedRows({ node, gather }: Pick<PlanStep, "node" | "gather">): number | null {
  if (node.rows === null) return null;
  const workers = Number(gather?.details["Workers Planned"]) || 0;
  // The planner's own divisor: the leader helps less the more workers it serves.
  return node.rows * (workers + Math.max(0, 1 - 0.3 * workers));
}

/** How often it really ran, counting the processes of one parallel run as one. */
export function actualRuns({ node, gather }: PlanStep): number {
  return (gather ?? node).actual?.loops || 1;
}

function inputStep(node: PlanNode, parent: PlanStep, outer?: PlanNode, inner?: PlanNode): PlanStep {
  const { type } = parent.node;
  const perRow = type === "Nested Loop" && node === inner && outer !== undefined;
  // Each process reads the whole inner side of a join, unless that side is itself parallel.
  const divided = node === outer || node.parallel || type === "Append";
  const gather = type.startsWith("Gather") ? parent.node : divided ? parent.gather : null;
  const runs = CACHING.has(type) ? 1 : parent.runs;
  if (!perRow) return { node, parent, ...inputDemand(parent, node, inner), runs, gather, perRow };

  const outerRows = (estimatedRows({ node: outer, gather: parent.gather }) ?? 1) * parent.share;
  const share = /Semi|Anti/.test(parent.node.joinType ?? "") ? firstRowShare(node) : 1;
  // Any inner side may stop at its first match: only VERBOSE shows that a join is on a unique key.
  return { node, parent, share, mayStopEarly: true, runs: runs * Math.max(1, outerRows), gather, perRow };
}

function inputDemand(parent: PlanStep, input: PlanNode, inner?: PlanNode): Demand {
  const { node, share, mayStopEarly } = parent;
  if (BLOCKING.has(node.type)) return EVERY_ROW;
  if (node.type === "Limit") return { share: share * limitShare(node, input), mayStopEarly: true };
  const endsWithOtherSide = node.type === "Merge Join" || (node.type === "Hash Join" && inner?.actual?.rows === 0);
  return { share, mayStopEarly: mayStopEarly || endsWithOtherSide || "Run Condition" in node.details };
}

function subplanStep(node: PlanNode, parent: PlanStep, perRow: boolean): PlanStep {
  const once = { node, parent, runs: 1, gather: null, perRow };
  // A CTE is computed only as far as its readers go, which the plan does not show.
  if (node.subplan?.startsWith("CTE"))
    return { ...once, share: parent.node.type === "Limit" ? 0 : 1, mayStopEarly: true };

  // EXISTS selects no columns and stops at the first row.
  const demand = { share: node.width ? 1 : firstRowShare(node), mayStopEarly: true };
  const parentRows = Math.max(1, (estimatedRows(parent) ?? 1) * parent.share);
  return { ...once, ...demand, runs: perRow ? parent.runs * parentRows : 1 };
}

/** By cost, since the rows that an OFFSET skips show nowhere else. */
function limitShare(limit: PlanNode, input: PlanNode): number {
  if (limit.totalCost === null || input.totalCost === null || input.startupCost === null) return 0;
  const runCost = input.totalCost - input.startupCost;
  // Costs are rounded to hundredths, which can hide a few rows altogether.
  const least = limit.rows && input.rows ? limit.rows / input.rows : 0;
  const byCost = runCost > 0 ? (limit.totalCost - input.startupCost) / runCost : 1;
  return Math.min(1, byCost > 0 ? byCost : least);
}

function firstRowShare(node: PlanNode): number {
  return node.rows ? 1 / node.rows : 0;
}
