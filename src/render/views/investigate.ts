import type { InvestigateReport } from "../../reports/investigate.ts";
import type { EvidenceLine, Finding } from "../../rules/finding.ts";
import { milliseconds, queryCount } from "../../wording.ts";
import {
  type Block,
  bad,
  code,
  type Document,
  dim,
  good,
  heading,
  paragraph,
  strong,
  type Text,
  warn,
} from "../document.ts";
import { footer, moreLine, placeSpans, requestHeader, shortId, sqlSpan, timeBar } from "./common.ts";

const LABELS: Record<EvidenceLine["kind"], string> = {
  queries: "ran",
  feeder: "after",
  frame: "from",
  plan: "plan",
  time: "time",
  warning: "note",
};
const TONES = { high: bad, medium: warn, low: strong };

export function investigateView({ request, findings, omitted, time, slowest, notes }: InvestigateReport): Document {
  const bar = request.queryCount > 0 ? timeBar(time) : null;
  const facts: [string, Text][] = bar ? [["time", bar]] : [];
  for (const query of slowest.filter(({ plan }, index) => plan !== null || (index === 0 && findings.length === 0))) {
    facts.push(["slowest", [`query ${query.id}, ${milliseconds(query.ms)}: `, sqlSpan(query.sql, 100)]]);
    if (query.plan) facts.push(["", query.plan]);
  }
  const allClear =
    request.totalMs === null ? "Nothing to judge." : "No query loops, no slow queries, and little time elsewhere.";
  return [
    ...requestHeader(request),
    ...(findings.length > 0 ? findings.flatMap(findingBlocks) : [paragraph(good(allClear))]),
    ...moreLine(omitted, "findings"),
    ...footer(notes, nextCommand(findings[0], shortId(request)), facts),
  ];
}

export function findingBlocks(finding: Finding, index: number): Block[] {
  const { severity, message, count, totalMs, sql, location, evidence, fix } = finding;
  const rows: [string, Text][] = sql ? [["query", sqlSpan(sql)]] : [];
  for (const [position, { kind, text }] of evidence.entries()) {
    const label = evidence[position - 1]?.kind === kind ? "" : LABELS[kind];
    if (kind === "frame" && location) rows.push([label, placeSpans(location)], ["", code(text)]);
    else rows.push([label, kind === "plan" && !label ? code(text) : text]);
  }
  rows.push(["fix", good(fix.summary)]);
  const cost = count > 0 ? `${queryCount(count)}, ${milliseconds(totalMs)}` : milliseconds(totalMs);
  return [
    heading(TONES[severity](`${index + 1}. ${message}`), "  ", dim(`(${cost})`)),
    { type: "facts", rows, indented: true },
  ];
}

function nextCommand(top: Finding | undefined, id: string): string | null {
  if (!top) return null;
  if (top.queryIds.length === 0) return `breakdown ${id}`;
  return `${top.rule === "slow-query" ? "explain" : "trace"} ${top.queryIds[0]}`;
}
