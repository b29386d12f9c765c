import type { PlanNode } from "../../../database/plan/node.ts";
import type { PlanStep } from "./steps.ts";

export interface Observation {
  kind: "seq-scan" | "nested-loop" | "sort" | "misestimate";
  /** The consequence, with figures. Holds no recorded values. */
  message: string;
  /** Plan lines as evidence. These may hold recorded values. */
  lines: string[];
  table: string | null;
  node: PlanNode;
  /** How many rows are read, sorted or misjudged, over all loops. */
  rows: number;
  /** For a sequential scan: the share of the rows read that its filter keeps, when the plan tells. */
  keptShare?: number;
  /** For a sequential scan: its place in the plan. */
  step?: PlanStep;
}

/** A table's size according to the catalog, or null when unknown. */
export type TableRows = (table: string) => number | null;

/** The node's line and those of the named details that it has. */
export function quoteNode(node: PlanNode, ...details: string[]): string[] {
  const present = details.filter((name) => name in node.details);
  return [node.line, ...present.map((name) => `${name}: ${node.details[name]}`)];
}
