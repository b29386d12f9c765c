import { maxBy, sumBy } from "../../common/collections.ts";
import { clip, idList, roundMs } from "../../common/wording.ts";
import type { Plan } from "../../database/plan/node.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import type { Observation } from "../../evidence/plan/observations.ts";
import type { Series } from "../../evidence/sql/series.ts";
import { advise, type Detected, type EvidenceLine, severityOf } from "../finding.ts";
import { frameEvidence } from "../quotes.ts";
import { describeIndex, type IndexAdvice, isSpecial } from "./advice.ts";
import { blockedFindings } from "./blocked-finding.ts";
import { spell } from "./existing.ts";
import type { Advised } from "./judge-scan.ts";
import { inferredNames } from "./names.ts";
import { type JudgedScan, judgeScans } from "./scans.ts";

interface Need extends Advised {
  series: Series;
  observation: Observation;
  savedMs: number;
}

interface Scanned {
  series: Series;
  plan: Plan;
  scans: JudgedScan[];
}

const found = new WeakMap<Evidence, Detected[]>();

/** One finding for each index, however many of the request's queries want it. */
export function indexFindings(evidence: Evidence): Detected[] {
  let findings = found.get(evidence);
  if (!findings) {
    const groups: Need[][] = [];
    const scanned = scansOf(evidence);
    const needs = scanned.flatMap(needsOf);
    for (const need of needs.sort((a, b) => b.advice.columns.length - a.advice.columns.length)) {
      const group = groups.find(([widest]) => widest && covers(widest.advice, need.advice));
      if (group) group.push(need);
      else groups.push([need]);
    }
    findings = [
      ...groups.map((group) => toFinding(group, evidence)),
      ...scanned.flatMap(({ series, scans }) => blockedFindings(series, scans, evidence)),
    ];
    found.set(evidence, findings);
  }
  return findings;
}

function scansOf(evidence: Evidence): Scanned[] {
  if (evidence.tuning.size === 0) return [];
  return evidence.series.flatMap((series) => {
    const reading = evidence.planOf(series.first);
    if (!reading || evidence.originOf(series.first).call.debugPage) return [];
    return [{ series, plan: reading.plan, scans: judgeScans(evidence, series.first, reading) }];
  });
}

function needsOf({ series, plan, scans }: Scanned): Need[] {
  const ms = sumBy(series.queries, (query) => query.ms);
  return scans.flatMap(({ observation, verdict }) =>
    verdict.advice ? [{ ...verdict, series, observation, savedMs: ms * costShare(verdict, plan) }] : [],
  );
}

function costShare({ replaces }: Advised, { root }: Plan): number {
  const cost = replaces?.node.totalCost;
  return cost && root.totalCost ? Math.min(1, (cost * replaces.runs) / root.totalCost) : 1;
}

function covers(wide: IndexAdvice, narrow: IndexAdvice): boolean {
  const kind = ({ table, method, transform, collation }: IndexAdvice): string =>
    JSON.stringify([table, method, transform, collation]);
  return kind(wide) === kind(narrow) && narrow.columns.every((column, at) => wide.columns[at] === column);
}

function toFinding(needs: Need[], evidence: Evidence): Detected {
  const { advice, unusable } = needs[0] as Need;
  const { series, observation, replaces } = maxBy(needs, ({ savedMs }) => savedMs) as Need;
  const queries = [...new Set(needs.flatMap((need) => need.series.queries))].sort((a, b) => a.id - b.id);
  const queryIds = queries.map(({ id }) => id);
  const totalMs = sumBy(queries, ({ ms }) => ms);
  const { argument, summary, declaration, imports, caveat } = describeIndex(advice, inferredNames(evidence.catalog));
  const keys = advice.columns.map((column) => spell({ column, transform: advice.transform })).join(", ");
  const sort = evidence
    .planOf(series.first)
    ?.observations.find(({ node, kind }) => kind === "sort" && node === replaces?.node);
  const planLines = [observation.message, ...observation.lines, ...(sort ? [sort.message] : [])];
  return {
    rule: unusable ? "unusable-index" : "missing-index",
    severity: severityOf(totalMs, 1),
    message: unusable
      ? `Unusable index: ${advice.table} is scanned, since ${unusable}`
      : `Missing index: ${advice.table} is scanned for want of an index on ${keys}`,
    count: queries.length,
    totalMs: roundMs(totalMs),
    savedMs: roundMs(
      Math.min(
        totalMs,
        sumBy(needs, ({ savedMs }) => savedMs),
      ),
    ),
    sql: evidence.shapeOf(series.first),
    queryIds,
    location: evidence.originOf(series.first).place,
    evidence: [
      { kind: "queries", text: idList(queryIds) },
      frameEvidence(evidence, series.first),
      ...planLines.map((line): EvidenceLine => ({ kind: "plan", text: clip(line.trim(), 200) })),
    ],
    fix: advise(isSpecial(advice) ? "expression_index" : "add_index", summary, {
      argument,
      snippet: advice.invalid ? null : [...imports, declaration].join("\n"),
      inferred: true,
      whyNoPatch: caveat,
    }),
    basis: { index: advice },
  };
}
