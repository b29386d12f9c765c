import type { InvestigateReport } from "../../reports/schema/request-reports.ts";

export function allClear({ totalMs }: InvestigateReport["request"], ignored: InvestigateReport["ignored"]): string {
  if (totalMs === null) return "Nothing to judge.";
  return `All clear: nothing ${ignored.count > 0 ? "else " : ""}here is worth changing.`;
}
