import { clip, count, milliseconds, queryCount, thousands } from "../../common/wording.ts";
import type { Request } from "../../reports/schema/parts.ts";
import type { Breach, CheckCause, CheckFinding, CheckReport, Verdict } from "../../reports/schema/recording-reports.ts";
import {
  type Block,
  bad,
  type Document,
  dim,
  good,
  heading,
  link,
  paragraph,
  type Span,
  strong,
  type Text,
} from "../document.ts";
import { causeBlocks, moreCauses } from "./cause.ts";
import { footer, moreLine, shortId } from "./common.ts";
import { ignoredBlocks } from "./ignored.ts";

export function checkView(report: CheckReport): Document {
  const { passed, causes, findings, breaches, totals } = report;
  const facts: [string, Text][] = [];
  if (totals.known > 0) facts.push(["known", `${thousands(totals.known)} in the baseline, and no worse`]);
  if (totals.gone > 0)
    facts.push(["gone", `${count(totals.gone, "finding")} of the baseline; --print-baseline makes a new one`]);
  if (totals.unchanged > 0) facts.push(["other", `${count(totals.unchanged, "finding")} outside the changed files`]);
  const first = [...causes, ...breaches].find(({ fails }) => fails);
  return [
    { type: "title", text: [passed ? good("Passed") : bad("Failed"), `: ${outcomeOf(report)}`] },
    paragraph(dim(`Checked ${extentOf(report)}.`)),
    ...(breaches.length > 0 ? [heading(strong("Budgets")), breachFacts(breaches)] : []),
    ...moreLine(report.omittedBreaches, "broken budgets"),
    ...causes.flatMap((cause, index) => causeBlocks(cause, findings, index, checkRows(cause, findings))),
    ...moreCauses(report.omittedCauses),
    ...ignoredBlocks(report.ignored),
    ...footer(report.notes, first ? `investigate ${shortId(first.request)}` : null, facts),
  ];
}

export function extentOf({ requestCount, queryCount: queries }: CheckReport): string {
  return `${count(requestCount, "request")} with ${queryCount(queries)}`;
}

export function outcomeOf({ totals, failOn }: CheckReport): string {
  const { failingFindings, failingBreaches, passing, known, unchanged } = totals;
  const parts = [
    failingFindings > 0 && `${count(failingFindings, "finding")} at ${failOn}${failOn === "high" ? "" : " or above"}`,
    failingBreaches > 0 && count(failingBreaches, "broken budget"),
    passing > 0 && `${count(passing, "finding that does", "findings that do")} not fail the check`,
  ].filter(Boolean);
  const none = known > 0 ? "nothing new" : unchanged > 0 ? "no findings in the changed files" : "no findings";
  return parts.join(", ") || none;
}

export function breachMessage({ endpoint, measure, actual, limit, requestCount }: Breach): string {
  const spent = {
    queries: `runs ${queryCount(actual)}`,
    repeats: `runs one query ${count(actual, "time")}`,
    ms: `takes ${milliseconds(actual)}`,
  }[measure];
  return `${endpoint} ${spent}, over its budget of ${thousands(limit)} (${count(requestCount, "request")})`;
}

export function seenIn({ requestCount, endpoints, endpointCount }: CheckFinding | CheckCause): string {
  const shown = endpoints.slice(0, 3);
  const more = endpointCount > shown.length ? ` and ${thousands(endpointCount - shown.length)} more` : "";
  return `${count(requestCount, "request")}, to ${shown.join(", ")}${more}`;
}

export function standingOf({ baseline }: Verdict): string | null {
  if (!baseline) return null;
  return { new: "new", known: "in the baseline", worse: `worse: ${baseline.reason}` }[baseline.state];
}

function checkRows(cause: CheckCause, findings: CheckFinding[]): [string, Text][] {
  const rules = new Set(cause.findings.flatMap((index) => findings[index]?.rule ?? []));
  const about = [...rules, cause.severity, standingOf(cause)].filter(Boolean).join(", ");
  return [
    ["check", [cause.fails ? bad("fails") : "passes", ` (${about})`]],
    ["seen", seenIn(cause)],
    ["worst", requestSpans(cause.request)],
  ];
}

function breachFacts(breaches: (Breach & Verdict)[]): Block {
  const rows = breaches.flatMap((breach): [string, Text][] => [
    [breach.fails ? "fails" : "passes", [breachMessage(breach), standingOf(breach)].filter(Boolean).join("; ")],
    ["", requestSpans(breach.request)],
  ]);
  return { type: "facts", rows, indented: true };
}

function requestSpans({ method, path, url }: Request): Span[] {
  return [`${method} ${clip(path, 100)}  `, link(url)];
}
