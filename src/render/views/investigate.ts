import { milliseconds, queryCount, thousands } from "../../common/wording.ts";
import type { InvestigateReport } from "../../reports/schema/request-reports.ts";
import type { Cause } from "../../rules/causes/cause-schema.ts";
import type { Finding } from "../../rules/finding.ts";
import { type Document, paragraph, type Suggestion, type Text } from "../document.ts";
import { allClear } from "./all-clear.ts";
import { causeBlocks, moreCauses, soleFinding } from "./cause.ts";
import { footer, requestHeader, shortId, sqlSpan, timeBar } from "./common.ts";
import { ignoredBlocks } from "./ignored.ts";

export function investigateView({
  request,
  causes,
  omittedCauses,
  findings,
  ignored,
  expectedQueries,
  time,
  slowest,
  notes,
}: InvestigateReport): Document {
  const bar = request.queryCount > 0 ? timeBar(time) : null;
  const facts: [string, Text][] = bar ? [["time", bar]] : [];
  for (const query of slowest.filter(({ plan }, index) => plan !== null || (index === 0 && causes.length === 0))) {
    facts.push(["slowest", [`query ${query.id}, ${milliseconds(query.ms)}: `, sqlSpan(query.sql, 100)]]);
    if (query.plan) facts.push(["", query.plan]);
  }
  if (expectedQueries !== null)
    facts.push(["patch", `${queryCount(request.queryCount)} become ${thousands(expectedQueries)}`]);
  return [
    ...requestHeader(request),
    ...(causes.length > 0
      ? causes.flatMap((cause, index) => causeBlocks(cause, findings, index))
      : [paragraph(allClear(request, ignored))]),
    ...moreCauses(omittedCauses),
    ...ignoredBlocks(ignored),
    ...footer(notes, nextCommand(causes, findings, shortId(request)), facts),
  ];
}

function nextCommand(causes: Cause[], findings: Finding[], id: string): Suggestion | string | null {
  const patched = causes.filter(({ fix }) => fix.patchable);
  if (patched.length > 0) return { words: `fix ${id}`, patches: patched.flatMap(({ fix }) => fix.edit?.file ?? []) };
  if (!causes[0]) return null;
  const top = soleFinding(causes[0], findings);
  if (!top || top.queryIds.length === 0) return `breakdown ${id}`;
  return `${top.rule === "slow-query" ? "explain" : "trace"} ${top.queryIds[0]}`;
}
