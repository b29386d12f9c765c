import { queryCount } from "../common/wording.ts";
import type { Metric } from "../evidence/http/server-timing.ts";
import type { BreakdownReport } from "../reports/schema/request-reports.ts";

export function encodeServerTiming({ request, time: { totalMs, dbMs, restMs, silkMs } }: BreakdownReport): string {
  const metrics: Metric[] = [
    { name: "total", ms: totalMs, description: null },
    { name: "db", ms: dbMs, description: queryCount(request.queryCount) },
    { name: "silk", ms: silkMs, description: "estimated" },
    { name: "other", ms: restMs === null ? null : restMs - (silkMs ?? 0), description: null },
  ];
  return metrics
    .flatMap(({ name, ms, description }) =>
      ms === null ? [] : [`${name};dur=${ms.toFixed(1)}${description ? `;desc="${description}"` : ""}`],
    )
    .join(", ");
}
