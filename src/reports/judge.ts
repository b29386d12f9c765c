import type { RequestRecord } from "../database/store/records.ts";
import type { Query } from "../evidence/sql/series.ts";
import type { Remedies } from "../fixes/remedies.ts";
import { loadParser } from "../python/parser.ts";
import type { FoundCause } from "../rules/causes/cause.ts";
import type { Scene } from "../rules/causes/scene.ts";
import type { Detected, Finding } from "../rules/finding.ts";
import { runRules } from "../rules/run-rules.ts";
import { unexplained } from "../rules/unexplained.ts";
import type { Context } from "./context.ts";
import { suppress } from "./ignore/apply.ts";
import type { Ignore } from "./ignore/rule.ts";
import { Inspection } from "./inspection.ts";
import type { Suppressed } from "./schema/parts.ts";

export interface Judged extends Remedies {
  causes: FoundCause[];
  /** Every finding with its fix named, those that are suppressed too. */
  named: Detected[];
  suppressed: Suppressed[];
  /** The queries that are in no finding, suppressed or not. */
  rest: Query[];
}

/** Opens a request for `judge`. One with many queries will have findings, so its source is read during the wait for them. */
export function openToJudge(context: Context, request: string): Promise<Inspection> {
  async function readSource({ view, path }: RequestRecord): Promise<void> {
    if (!view) return;
    const [{ readAhead }] = await Promise.all([import("../source/trace/source-reader.ts"), loadParser()]);
    readAhead(context.checkout, context.store.engine, view, path);
  }
  // What fails here fails again when a fix needs it, and is reported there.
  return Inspection.open(context, request, { meanwhile: (record) => void readSource(record).catch(() => {}) });
}

export function detect(inspection: Inspection): Detected[] {
  return runRules(inspection, inspection.context.ownFindings?.(inspection));
}

/**
 * Names the fixes of what the rules found, and groups it into causes. With `patch`, the edits are written out too.
 * What `ignore` suppresses is left out of the findings, the causes, the patch and the expected count.
 */
export async function judge(
  inspection: Inspection,
  ignore: Ignore,
  patch: boolean,
  found = detect(inspection),
): Promise<Judged> {
  // A line of .queryignore may name a file that only the fix points to, so the fixes come first.
  const named = await withRemedies(found, inspection, patch);
  const suppressed = new Map<Detected, Suppressed>();
  for (const finding of named.findings) {
    const outcome = suppress(finding, inspection, ignore);
    if (outcome) suppressed.set(finding, outcome);
  }
  const dropped = new Set(Array.from(suppressed.keys(), keyOf));
  const kept = found.filter((finding) => !dropped.has(keyOf(finding)));
  const remedies = suppressed.size > 0 ? await withRemedies(kept, inspection, patch) : named;
  return {
    ...remedies,
    named: named.findings,
    causes: await causesOf(remedies, [...suppressed.keys()], inspection),
    suppressed: [...suppressed.values()],
    rest: unexplained(inspection.queries, found),
  };
}

/** Tells a request's findings apart, and is the same before and after the fix is named. */
export function keyOf({ rule, queryIds, savedMs, sql }: Finding): string {
  // A request has one of these at most, and the source may change its saving.
  if (rule === "python-heavy") return rule;
  return `${rule} ${queryIds[0]} ${savedMs} ${sql}`;
}

async function withRemedies(findings: Detected[], inspection: Inspection, patch: boolean): Promise<Remedies> {
  if (findings.length === 0) return { findings, sharedEdits: [], expectedQueries: null, files: [] };
  const [{ findRemedies }] = await Promise.all([import("../fixes/remedies.ts"), loadParser()]);
  return findRemedies(findings, inspection, inspection.context.checkout, patch);
}

async function causesOf(
  { findings, sharedEdits }: Remedies,
  suppressed: Detected[],
  inspection: Inspection,
): Promise<FoundCause[]> {
  if (findings.length === 0) return [];
  const { findCauses } = await import("../rules/causes/find-causes.ts");
  return findCauses({ findings, sharedEdits, suppressed }, await sceneOf(inspection));
}

export async function sceneOf(inspection: Inspection): Promise<Scene> {
  const [{ Scene }, { RecordedSource }] = await Promise.all([
    import("../rules/causes/scene.ts"),
    import("../source/recorded-source.ts"),
    loadParser(),
  ]);
  return new Scene(inspection, new RecordedSource(inspection.context.checkout));
}
