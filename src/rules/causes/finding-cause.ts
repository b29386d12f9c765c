import { indexOfId, sumBy } from "../../common/collections.ts";
import { roundMs } from "../../common/wording.ts";
import type { Place } from "../../evidence/place.ts";
import { onSameLine } from "../../evidence/same-line.ts";
import type { Detected } from "../finding.ts";
import { type FoundCause, type SharedEdit, severityOfAll } from "./cause.ts";
import type { CauseLine } from "./cause-schema.ts";
import { dearestFirst, findingPart } from "./parts.ts";
import type { Scene } from "./scene.ts";

const LOOKUPS = new Set<Detected["fix"]["kind"]>([
  "select_related",
  "prefetch_related",
  "filtered_prefetch",
  "annotate",
  "undefer",
]);

export function followsRelation({ fix }: Detected): boolean {
  return LOOKUPS.has(fix.kind);
}

/** A finding that is a cause by itself. `around` and `loop` say where it repeats. */
export function findingCause(
  finding: Detected,
  scene: Scene,
  around: CauseLine[] = [],
  loop: Place | null = null,
): FoundCause {
  const { message, severity, count, totalMs, savedMs, location, evidence, fix } = finding;
  const place = fix.edit ?? location ?? evidence.find(({ places }) => places)?.places?.[0] ?? null;
  const lines = around.filter((line) => !onSameLine(line.place, location));
  const cost = { calls: null, count, totalMs, savedMs };
  const cause = {
    kind: kindOf(finding),
    message,
    severity,
    ...cost,
    place,
    lines,
    parts: [],
    findings: [finding],
    fix,
  };
  const caller =
    onSameLine(place, location) && !fix.patchable
      ? scene.evidence.bugs.contain("the caller of a helper", () => callerOfHelper(finding, scene), null)
      : null;
  if (!caller) return cause;
  const instead = loop ?? caller.place;
  const named = lines.some((line) => onSameLine(line.place, caller.place));
  return {
    ...cause,
    place: instead,
    lines: named ? lines : [...lines, caller],
    fix: { ...fix, edit: fix.edit && instead },
  };
}

/** The line that handed the work to a helper, if a helper ran the query. */
export function callerOfHelper({ queryIds }: Detected, scene: Scene): CauseLine | null {
  const { queries } = scene.evidence;
  const query = queries[indexOfId(queries, queryIds[0] ?? 0)];
  const line = query && scene.pathTo(query).findLast(({ call }) => call?.is === "app");
  const own = line && scene.ownLineAt(line);
  const inline = line?.call?.frame.function.startsWith("<");
  return own && own !== line && !inline ? scene.line("caller", own) : null;
}

function kindOf(finding: Detected): FoundCause["kind"] {
  const { rule, basis } = finding;
  if (basis?.loop) return followsRelation(finding) ? "lazy-loads" : "loop";
  if (rule === "repeated-setup") return "repeated-call";
  return rule === "python-heavy" ? "unrecorded-time" : "query";
}

/** All the lazy loads on one queryset's rows. */
export function querysetCause({ findings, message, fix }: SharedEdit): FoundCause {
  const savedMs = roundMs(sumBy(findings, (finding) => finding.savedMs));
  return {
    kind: "lazy-loads",
    message,
    severity: severityOfAll(findings, savedMs, 1),
    calls: null,
    count: sumBy(findings, ({ count }) => count),
    totalMs: roundMs(sumBy(findings, ({ totalMs }) => totalMs)),
    savedMs,
    place: fix.edit,
    lines: [],
    parts: dearestFirst(findings.map((finding) => findingPart(finding, false))),
    findings,
    fix,
  };
}
