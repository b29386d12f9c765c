import type { Observation } from "../../plan/observations.ts";
import type { Evidence, PlanReading } from "../evidence.ts";
import { judgeScan, type Verdict } from "./judge-scan.ts";

export interface JudgedScan {
  table: string;
  observation: Observation;
  verdict: Verdict;
}

/** Each large sequential scan of a plan, with the index that would end it or the reason why none would. */
export function judgeScans({ catalog, tuning }: Evidence, reading: PlanReading | null): JudgedScan[] {
  return (reading?.observations ?? []).flatMap((observation) => {
    const { table: name, step } = observation;
    if (name === null || !step) return [];
    const table = catalog.get(name);
    const tuned = tuning.get(name);
    const verdict: Verdict =
      table && tuned
        ? judgeScan({ ...observation, step }, { table, alias: step.node.alias ?? name }, tuned)
        : { advice: null, reason: "its indexes cannot be read from this database" };
    return [{ table: name, observation, verdict }];
  });
}
