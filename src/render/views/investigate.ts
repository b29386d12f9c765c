import { milliseconds, queryCount, thousands } from "../../common/wording.ts";
import type { InvestigateReport } from "../../reports/schema/request-reports.ts";
import type { Finding } from "../../rules/finding.ts";
import { type Document, good, paragraph, type Suggestion, type Text } from "../document.ts";
import { allClear } from "./all-clear.ts";
import { footer, moreLine, requestHeader, shortId, sqlSpan, timeBar } from "./common.ts";
import { findingBlocks } from "./finding.ts";
import { ignoredBlocks } from "./ignored.ts";

export function investigateView(
  { request, findings, omitted, ignored, expectedQueries, time, slowest, notes }: InvestigateReport,
  offset = 0,
): Document {
  const bar = request.queryCount > 0 ? timeBar(time) : null;
  const facts: [string, Text][] = bar ? [["time", bar]] : [];
  for (const query of slowest.filter(({ plan }, index) => plan !== null || (index === 0 && findings.length === 0))) {
    facts.push(["slowest", [`query ${query.id}, ${milliseconds(query.ms)}: `, sqlSpan(query.sql, 100)]]);
    if (query.plan) facts.push(["", query.plan]);
  }
  if (expectedQueries !== null)
    facts.push(["patch", `${queryCount(request.queryCount)} become ${thousands(expectedQueries)}`]);
  return [
    ...requestHeader(request),
    ...(findings.length > 0
      ? findings.flatMap((finding, index) => findingBlocks(finding, offset + index))
      : [paragraph(good(allClear(request, ignored)))]),
    ...moreLine(omitted, "findings"),
    ...ignoredBlocks(ignored),
    ...footer(notes, nextCommand(findings, shortId(request)), facts),
  ];
}

function nextCommand(findings: Finding[], id: string): Suggestion | string | null {
  const [top] = findings;
  const patched = findings.filter(({ fix }) => fix.patchable);
  if (patched.length > 0) return { words: `fix ${id}`, patches: patched.flatMap(({ fix }) => fix.edit?.file ?? []) };
  if (!top) return null;
  if (top.queryIds.length === 0) return `breakdown ${id}`;
  return `${top.rule === "slow-query" ? "explain" : "trace"} ${top.queryIds[0]}`;
}
