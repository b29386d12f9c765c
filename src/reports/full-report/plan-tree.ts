import { sumBy } from "../../common/collections.ts";
import type { PlanNode } from "../../database/plan/node.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { capText } from "../caps.ts";
import type { Inspection } from "../inspection.ts";

/** A plan's node with its text masked. */
export interface PlanTreeNode extends Pick<PlanNode, "subplan" | "rows" | "actual"> {
  label: string;
  details: string[];
  /** Its own part of the plan's time or cost, without its children's, from 0 to 1. Null when the plan has neither. */
  share: number | null;
  warnings: string[];
  children: PlanTreeNode[];
}

export interface PlanTree {
  queryId: number;
  measure: "time" | "cost";
  steps: PlanTreeNode[];
}

const FIGURES = / +\((?:cost=\d|actual (?:time|rows)=\d|never executed)[^()]*\)/g;
const LINE_LENGTH = 600;

/** Needs the query's own plan: see `loadPlans`. */
export function planTreeOf(inspection: Inspection, query: Query): PlanTree | null {
  const reading = inspection.planOf(query);
  if (!reading) return null;
  const { root } = reading.plan;
  const mask = inspection.planMask(query);
  const shown = (text: string): string => capText(inspection.context, mask(text), LINE_LENGTH);
  const measure = root.actual?.totalMs ? "time" : "cost";
  const weigh = measure === "time" ? timeOf : costOf;
  // Below a Limit, a node's cost is that of running it to its end, and so can pass the root's.
  const own = (node: PlanNode): number => Math.max(0, weigh(node) - sumBy(node.children, weigh));
  const sum = (node: PlanNode): number => own(node) + sumBy(node.children, sum);
  const whole = sum(root);
  const toStep = (node: PlanNode): PlanTreeNode => ({
    label: shown(node.line.replace(FIGURES, "")),
    subplan: node.subplan && shown(node.subplan),
    rows: node.rows,
    actual: node.actual,
    details: Object.entries(node.details).map(([name, value]) => shown(`${name}: ${value}`)),
    share: whole > 0 ? own(node) / whole : null,
    warnings: reading.observations.filter((found) => found.node === node).map(({ message }) => message),
    children: node.children.map(toStep),
  });
  // An outline's root is no line of the plan.
  return { queryId: query.id, measure, steps: (root.line ? [root] : root.children).map(toStep) };
}

function costOf({ totalCost }: PlanNode): number {
  return totalCost ?? 0;
}

function timeOf({ actual }: PlanNode): number {
  return (actual?.totalMs ?? 0) * (actual?.loops ?? 0);
}
