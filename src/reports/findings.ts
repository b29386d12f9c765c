import { indexOfId } from "../common/collections.ts";
import type { RequestRecord } from "../database/store/records.ts";
import type { Query } from "../evidence/sql/series.ts";
import type { Remedies } from "../fixes/remedies.ts";
import type { Finding } from "../rules/finding.ts";
import { withoutBasis } from "../rules/finding.ts";
import { runRules } from "../rules/run-rules.ts";
import { unexplained } from "../rules/unexplained.ts";
import { type Capped, capIds, capList, capSql } from "./caps.ts";
import type { Context } from "./context.ts";
import { suppress } from "./ignore/apply.ts";
import type { Ignore } from "./ignore/rule.ts";
import { Inspection } from "./inspection.ts";
import type { Request, Suppressed } from "./schema/parts.ts";
import { sourceWarning } from "./source-warning.ts";

const FINDINGS = 8;
const FINDINGS_BYTES = 10_000;

export interface Judged extends Remedies {
  suppressed: Suppressed[];
  /** The queries that are in no finding, suppressed or not. */
  rest: Query[];
}

/** A request's findings after ignoring, the one whose fix saves most first. */
export async function requestFindings(
  context: Context,
  request: string,
  ignore: Ignore,
): Promise<{ request: Request; findings: Finding[]; omitted: number }> {
  const inspection = await openToJudge(context, request);
  const { shown, omitted } = presentFindings((await judge(inspection, ignore, false)).findings, inspection);
  return { request: inspection.summary, findings: shown, omitted };
}

/** Opens a request for `judge`. One with many queries will have findings, so its source is read during the wait for them. */
export function openToJudge(context: Context, request: string): Promise<Inspection> {
  async function readSource({ view, path }: RequestRecord): Promise<void> {
    if (view) (await import("../fixes/source-reader.ts")).readAhead(context.checkout, context.store.engine, view, path);
  }
  // What fails here fails again when a fix needs it, and is reported there.
  return Inspection.open(context, request, { meanwhile: (record) => void readSource(record).catch(() => {}) });
}

/** Runs the rules. What `ignore` suppresses is left out of the findings, the patch and the expected count. */
export async function judge(inspection: Inspection, ignore: Ignore, patch: boolean): Promise<Judged> {
  const found = runRules(inspection, inspection.context.ownFindings?.(inspection));
  // A line of .queryignore may name a file that only the fix points to, so the fixes come first.
  const named = await withRemedies(found, inspection, patch);
  const suppressed = new Map<string, Suppressed>();
  for (const finding of named.findings) {
    const outcome = suppress(finding, inspection, ignore);
    if (outcome) suppressed.set(keyOf(finding), outcome);
  }
  const kept = found.filter((finding) => !suppressed.has(keyOf(finding)));
  const remedies = suppressed.size > 0 ? await withRemedies(kept, inspection, patch) : named;
  return { ...remedies, suppressed: [...suppressed.values()], rest: unexplained(inspection.queries, found) };
}

/** Tells a request's findings apart, and is the same before and after the fix is named. */
export function keyOf({ rule, queryIds, savedMs, sql }: Finding): string {
  // A request has one of these at most, and the source may change its saving.
  if (rule === "python-heavy") return rule;
  return `${rule} ${queryIds[0]} ${savedMs} ${sql}`;
}

/** The findings with their fixes named from the source. With `patch`, the edits are written out too. */
export async function withRemedies(findings: Finding[], inspection: Inspection, patch: boolean): Promise<Remedies> {
  if (findings.length === 0) return { findings, expectedQueries: null, files: [] };
  const { findRemedies } = await import("../fixes/remedies.ts");
  return findRemedies(findings, inspection, inspection.context.checkout, patch);
}

export function presentFindings(findings: Finding[], inspection: Inspection): Capped<Finding> {
  const { context } = inspection;
  const listed = (context.all ? findings : findings.slice(0, FINDINGS)).map((finding) => present(finding, inspection));
  const { shown } = capList(context, listed, FINDINGS, FINDINGS_BYTES);
  return { shown, omitted: findings.length - shown.length };
}

export function present(finding: Finding, inspection: Inspection): Finding {
  const { context, queries } = inspection;
  const [firstId] = finding.queryIds;
  const query = firstId === undefined ? undefined : queries[indexOfId(queries, firstId)];
  const culprit = query && inspection.originOf(query).culprit;
  const excerpt = culprit && context.checkout.excerpt(culprit, 0);
  const warning = culprit && excerpt ? sourceWarning(culprit, excerpt, context.say) : null;
  return {
    ...withoutBasis(finding),
    sql: finding.sql && capSql(context, finding.sql),
    queryIds: capIds(context, finding.queryIds),
    evidence: warning ? [...finding.evidence, { kind: "warning", text: warning }] : finding.evidence,
  };
}
