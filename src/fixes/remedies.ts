// Reading Python needs its parser: import this file with `import()`, and await `loadParser()`.

import { queryCount, thousands } from "../common/wording.ts";
import type { Evidence } from "../evidence/evidence.ts";
import type { SharedEdit } from "../rules/causes/cause.ts";
import { bySaving, type Detected } from "../rules/finding.ts";
import { findFeeder } from "../rules/loops/feeder.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import { fedBy, loopMessage } from "../rules/loops/loop-finding.ts";
import type { Checkout } from "../source/checkout.ts";
import { SourceReader } from "../source/trace/source-reader.ts";
import { Tracer } from "../source/trace/tracer.ts";
import { gapRemedy } from "./gap-remedy.ts";
import { indexRemedy } from "./index-remedy.ts";
import { loopRemedy } from "./loop-remedy.ts";
import { allowForDatabases } from "./other-databases.ts";
import { type FilePatch, patchFiles, UNSAFE_EDITS } from "./patch.ts";
import { editsFor, type PatchStep } from "./patch-step.ts";
import { predictQueries, stepsCovering } from "./prediction.ts";
import type { Remedy } from "./remedy.ts";
import type { Setting } from "./setting.ts";
import { sharedEdits } from "./shared-edits.ts";
import { wideRemedy } from "./wide-remedy.ts";

export interface Remedies {
  findings: Detected[];
  sharedEdits: SharedEdit[];
  /** The request's count of queries with the patch; null when the patch does not change it. */
  expectedQueries: number | null;
  files: FilePatch[];
}

const UNREAD: Remedy = { fix: { whyNoPatch: "silk-inspect failed to read the source" }, steps: [] };

/** Names each finding's fix from the project's source. With `patch`, also checks the whole project and writes the hunks. */
export function findRemedies(findings: Detected[], evidence: Evidence, checkout: Checkout, patch: boolean): Remedies {
  const reader = new SourceReader(checkout, evidence);
  const setting: Setting = { evidence, reader, tracer: new Tracer(evidence, reader), thorough: patch };
  const judged = findings.map((finding) => {
    const what = `the patch for query ${finding.queryIds[0]}`;
    return { finding, remedy: evidence.bugs.contain(what, () => remedyFor(finding, setting), UNREAD) };
  });
  const upheld = judged.flatMap(({ finding, remedy }) => (remedy ? [finding] : []));
  let remedies = judged.flatMap(({ remedy }) => remedy ?? []);
  const write = (): FilePatch[] | string => {
    const edits = editsFor(remedies.flatMap(({ steps }) => steps));
    return typeof edits === "string" ? UNSAFE_EDITS : patchFiles(edits, checkout, evidence);
  };
  const files = patch ? evidence.bugs.contain("the patch", write, UNSAFE_EDITS) : [];
  if (typeof files === "string")
    remedies = remedies.map((remedy) =>
      remedy.steps.length > 0 ? { ...remedy, steps: [], fix: { ...remedy.fix, whyNoPatch: files } } : remedy,
    );
  const steps = remedies.flatMap((remedy) => remedy.steps);
  const named = upheld.map((finding, index) => {
    const remedy = servedBy(steps, remedies[index] as Remedy);
    return { finding: withRemedy(finding, remedy, evidence), steps: remedy.advised ?? remedy.steps };
  });
  return {
    findings: named.map(({ finding }) => finding).sort(bySaving),
    sharedEdits: sharedEdits(named, setting),
    expectedQueries: steps.some(({ is }) => is !== "index")
      ? evidence.bugs.contain<number | null>(
          "the expected count of queries",
          () => predictQueries(steps, setting),
          null,
        )
      : null,
    files: typeof files === "string" ? [] : files,
  };
}

/** Null when the source refutes the finding. */
function remedyFor(finding: Detected, setting: Setting): Remedy | null {
  const loop = finding.basis?.loop;
  const advice = finding.basis?.index;
  if (finding.basis?.gap) return gapRemedy(finding.basis.gap, setting);
  if (loop || finding.fix.kind === "cache")
    return allowForDatabases(finding, loop ? loopRemedy(loop, finding.fix, setting) : { fix: {}, steps: [] }, setting);
  const wide = finding.basis?.wide;
  if (wide) return wideRemedy(finding, wide, setting);
  return advice ? indexRemedy(advice, setting.reader) : { fix: {}, steps: [] };
}

/** A prefetch that another finding needs also answers count() and exists() on that relation. */
function servedBy(patch: PatchStep[], remedy: Remedy): Remedy {
  const steps = stepsCovering(remedy.unserved ?? [], patch);
  if (!steps[0]) return remedy;
  const summary = `Another finding's prefetch_related("${steps[0].change.lookup}") ends this loop too.`;
  return { ...remedy, steps, fix: { ...remedy.fix, summary, snippet: null, whyNoPatch: null } };
}

function withRemedy(
  finding: Detected,
  { fix: named, steps, what, mention, feeder, restated, standsAlone }: Remedy,
  recorded: Evidence,
): Detected {
  const fix = { ...finding.fix, ...named, patchable: steps.length > 0 };
  fix.snippet &&= recorded.maskSource(fix.snippet);
  const evidence = finding.evidence.flatMap((line) => {
    if (feeder && line.kind === "feeder") return [];
    if (feeder && line.kind === "queries") return [line, fedBy(feeder, recorded)];
    if (line.kind !== "frame" || !mention) return [line];
    return [...(finding.location ? [line] : []), mention];
  });
  const loop = finding.basis?.loop;
  const message = loop && what ? loopMessage(loop, what) : finding.message;
  if (loop && named.effect !== null) fix.effect = effectOf(loop, fix.kind, recorded);
  return {
    ...finding,
    message,
    evidence,
    ...restated,
    fix,
    ...(standsAlone && { basis: { ...finding.basis, standsAlone } }),
  };
}

function effectOf(loop: Loop, kind: Detected["fix"]["kind"], evidence: Evidence): string {
  const all = loop.queries.length;
  const eachTurn = Math.round(all / loop.turns);
  // A join, an annotation or a loaded field rides on the query that feeds the loop.
  const rides = kind === "select_related" || kind === "annotate" || kind === "undefer";
  if (!rides && kind !== "prefetch_related" && kind !== "filtered_prefetch")
    return `${queryCount(all)} become ${thousands(eachTurn)}`;
  if (findFeeder(loop, evidence)?.repeats) return `Up to ${queryCount(all)} fewer`;
  return `${queryCount(all + 1)} become ${thousands(rides ? 1 : 1 + eachTurn)}`;
}
