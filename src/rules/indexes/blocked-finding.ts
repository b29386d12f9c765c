import { sumBy } from "../../common/collections.ts";
import { clip, idList, roundMs } from "../../common/wording.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import type { Series } from "../../evidence/sql/series.ts";
import { advise, type EvidenceLine, type Finding, severityOf } from "../finding.ts";
import { frameEvidence } from "../quotes.ts";
import type { JudgedScan } from "./scans.ts";

/** An unusable index that no other index could stand in for, so that the query has to change. */
export function blockedFindings(series: Series, scans: JudgedScan[], evidence: Evidence): Finding[] {
  return scans.flatMap(({ table, observation, verdict }): Finding[] => {
    if (verdict.advice || !verdict.rewrite) return [];
    const queryIds = series.queries.map(({ id }) => id);
    const totalMs = sumBy(series.queries, ({ ms }) => ms);
    const planLines = [observation.message, ...observation.lines];
    return [
      {
        rule: "unusable-index",
        severity: severityOf(totalMs, 1),
        message: `Unusable index: ${table} is scanned, since ${verdict.reason}`,
        count: queryIds.length,
        totalMs: roundMs(totalMs),
        savedMs: roundMs(totalMs),
        sql: evidence.shapeOf(series.first),
        queryIds,
        location: evidence.originOf(series.first).place,
        evidence: [
          { kind: "queries", text: idList(queryIds) },
          frameEvidence(evidence, series.first),
          ...planLines.map((line): EvidenceLine => ({ kind: "plan", text: clip(line.trim(), 200) })),
        ],
        fix: advise(null, verdict.rewrite),
      },
    ];
  });
}
