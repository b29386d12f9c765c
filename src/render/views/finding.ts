import { count, milliseconds, queryCount } from "../../common/wording.ts";
import type { EvidenceLine, Finding, Fix } from "../../rules/finding.ts";
import { type Block, bad, code, dim, good, heading, strong, type Text, warn } from "../document.ts";
import { placeSpans, sqlSpan } from "./common.ts";

const LABELS: Record<EvidenceLine["kind"], string> = {
  queries: "ran",
  feeder: "after",
  frame: "from",
  source: "in",
  plan: "plan",
  time: "time",
  warning: "note",
};

const TONES = { high: bad, medium: warn, low: strong };

export function findingBlocks(finding: Finding, index: number): Block[] {
  return [
    numberedHeading(finding, index),
    { type: "facts", rows: [...queryRows(finding), ...fixRows(finding.fix)], indented: true },
  ];
}

/** Of a finding or a cause. */
export function numberedHeading(
  one: Pick<Finding, "severity" | "message" | "count" | "totalMs"> & { calls?: number | null },
  index: number,
): Block {
  return heading(TONES[one.severity](`${index + 1}. ${one.message}`), "  ", dim(`(${costOf(one)})`));
}

export function costOf({
  calls,
  count: queries,
  totalMs,
}: {
  calls?: number | null;
  count: number;
  totalMs: number;
}): string {
  return [calls && count(calls, "call"), queries > 0 && queryCount(queries), milliseconds(totalMs)]
    .filter(Boolean)
    .join(", ");
}

export function queryRows(finding: Finding): [string, Text][] {
  return finding.sql ? [["query", sqlSpan(finding.sql)], ...evidenceRows(finding)] : evidenceRows(finding);
}

export function evidenceRows({ evidence, location }: Finding): [string, Text][] {
  const rows: [string, Text][] = [];
  for (const [position, { kind, text }] of evidence.entries()) {
    const label = evidence[position - 1]?.kind === kind ? "" : LABELS[kind];
    if (kind === "frame" && location && label) rows.push([label, placeSpans(location)], ["", code(text)]);
    else rows.push([label, kind === "plan" && !label ? code(text) : text]);
  }
  return rows;
}

export function fixRows({ summary, effect, inferred, edit, snippet, whyNoPatch }: Fix): [string, Text][] {
  const rows: [string, Text][] = [["fix", [good(summary), effect ? ` ${effect}.` : ""]]];
  const names = inferred ? dim("  (names inferred, not read from the source)") : "";
  if (snippet) rows.push(["", [...(edit ? [edit, "  "] : []), code(snippet), names]]);
  else if (edit) rows.push(["", edit]);
  if (whyNoPatch) rows.push(["", dim(`No patch: ${whyNoPatch}.`)]);
  return rows;
}
