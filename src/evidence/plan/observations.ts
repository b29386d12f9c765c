import type { PlanFormat } from "../../database/engines/engine.ts";
import type { Plan } from "../../database/plan/node.ts";
import { observeIndexWalk } from "./observe/index-walk.ts";
import { observeMisestimates } from "./observe/misestimate.ts";
import { observeNestedLoop } from "./observe/nested-loop.ts";
import type { Observation, TableRows } from "./observe/observation.ts";
import { observeOutline, type Subject } from "./observe/outline.ts";
import { observeSeqScan } from "./observe/seq-scan.ts";
import { observeSort } from "./observe/sort.ts";
import { stepsOf } from "./observe/steps.ts";

export type { Observation, TableRows };

/** What a plan shows, read as closely as its format allows. */
export function observe({ outline }: PlanFormat, plan: Plan, subject: Subject): Observation[] {
  return outline ? observeOutline(plan, subject, outline.actor) : observePlan(plan, subject.tableRows);
}

/** What is costly in a plan, by rows handled, and then the misestimates that may explain it. */
export function observePlan(plan: Plan, tableRows: TableRows): Observation[] {
  const steps = stepsOf(plan).filter(({ node }) => node.actual?.loops !== 0);
  const costs = steps
    .flatMap((step) => [
      observeNestedLoop(step, tableRows),
      observeSeqScan(step, tableRows),
      observeIndexWalk(step, tableRows),
      observeSort(step),
    ])
    .filter((observation) => observation !== null);
  return [...worstFirst(costs), ...worstFirst(observeMisestimates(steps))];
}

function worstFirst(observations: Observation[]): Observation[] {
  return observations.toSorted((a, b) => Math.round(b.rows) - Math.round(a.rows));
}
