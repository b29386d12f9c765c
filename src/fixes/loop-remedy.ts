import type { Evidence } from "../evidence/evidence.ts";
import type { Place } from "../evidence/place.ts";
import { mainTable, selectedColumns } from "../evidence/sql/outline.ts";
import type { Fix } from "../rules/finding.ts";
import { findLoops, type Loop } from "../rules/loops/find-loops.ts";
import { lastBefore } from "../source/trace/holders.ts";
import type { Trace, Traced } from "../source/trace/tracer.ts";
import { adviseRewrite, adviseUnseen, describeAccesses } from "./advice.ts";
import { alreadyLoaded } from "./already-made.ts";
import { adviseLoop } from "./bulk-advice.ts";
import { type Change, distinctChanges } from "./change.ts";
import { adviseDeletedRows } from "./deleted-rows.ts";
import { staleSource, unpatchableFile } from "./freshness.ts";
import { turnsByRelation } from "./loop-key.ts";
import { mentionEvidence } from "./mentions.ts";
import { editsFor } from "./patch-step.ts";
import { propose } from "./proposal.ts";
import type { Remedy } from "./remedy.ts";
import type { Setting } from "./setting.ts";
import { snippetFor, summarise } from "./summary.ts";
import { unmatchedRemedy } from "./unmatched.ts";

const RELATION_FIXES = new Set<Fix["kind"]>([
  "select_related",
  "prefetch_related",
  "filtered_prefetch",
  "annotate",
  "undefer",
]);

export function loopRemedy(loop: Loop, implied: Fix, setting: Setting): Remedy {
  const { evidence, reader, tracer } = setting;
  const deleted = RELATION_FIXES.has(implied.kind) && adviseDeletedRows(loop, evidence);
  if (deleted) return { fix: deleted, steps: [] };
  const match = tracer.traceAll(loop);
  // The same query each turn, on one row, needs a variable rather than a lookup.
  const perRow =
    match?.accesses
      .filter(({ row }) => row.many || row.queryset?.inLoop || loop.kind !== "same-read")
      .filter(({ certain }) => certain || RELATION_FIXES.has(implied.kind))
      .filter((access) => turnsByRelation(loop, access)) ?? [];
  if (match && perRow.length > 0) return fromSource(loop, { run: match.run, accesses: perRow }, setting);
  if (!RELATION_FIXES.has(implied.kind))
    return {
      fix: {
        ...adviseLoop(loop, reader, evidence.catalog),
        edit: loop.origin.culprit?.kind === "project" ? loop.origin.place : awaitingLine(loop, setting),
      },
      steps: [],
    };
  return unmatchedRemedy(loop, implied, setting);
}

/** No traceback shows an `await`. The view may have only one line that fetches from that table in a loop. */
function awaitingLine({ origin, first }: Loop, { reader }: Setting): Place | null {
  if (origin.call.via !== "async") return null;
  const sites = [...reader.runs()]
    .flatMap(({ fetches }) => fetches)
    .filter(({ rows }) => rows.queryset.inLoop && rows.model.table === mainTable(first))
    .flatMap(({ sites }) => sites.at(-1) ?? []);
  const [site] = sites;
  return site && sites.every(({ file, part }) => file === site.file && part[0] === site.part[0])
    ? { file: site.file, line: site.part[0], function: site.function }
    : null;
}

function fromSource(loop: Loop, { run, accesses }: Trace, setting: Setting): Remedy {
  // One line may be reached with rows whose queryset is found, and with others.
  const located = accesses.filter(({ found }) => found);
  const isPartial = located.length > 0 && located.length < accesses.length;
  const changes = ownShare(loop, distinctChanges(isPartial ? located : accesses), setting.evidence);
  const [main] = changes as [Change<Traced>];
  const proposals = changes.map((change) => propose(change, loop, run, setting));
  const { table } = main.access.row.model;
  const feeder =
    main.access.row.path.length === 0 && main.access.fetch
      ? main.access.fetch
      : setting.evidence.series.findLast(
          ({ first }) =>
            first.id < loop.first.id &&
            selectedColumns(first, setting.evidence.catalog).some((column) => column.table === table),
        );
  const described = {
    feeder: feeder && lastBefore(feeder, loop.first),
    what: describeAccesses(
      changes.map(({ access }) => access),
      mainTable(loop.first),
    ),
    mention: mentionEvidence(changes.map(({ access }) => access)),
  };
  const { kind, lookup } = proposals[0]?.change ?? main;
  const named = { kind, argument: lookup, edit: proposals[0]?.edit ?? null };
  if (!main.access.certain && main.access.use === "all")
    return { ...described, fix: { ...named, ...adviseUnseen(main), argument: null, edit: null }, steps: [] };
  const made = alreadyLoaded(
    changes.map(({ access }) => access),
    setting,
  );
  if (made) return { ...described, fix: { ...named, ...made }, steps: [], standsAlone: true };
  if (main.kind === "annotate" || main.kind === "filtered_prefetch" || main.access.use === "bypassed")
    return {
      ...described,
      fix: { ...named, ...adviseRewrite(main, loop, described.feeder) },
      steps: [],
      unserved: changes.map(({ access }) => access),
    };

  const steps = proposals.flatMap(({ step }) => step ?? []);
  const placed = proposals.map(({ change }) => change);
  const edits = editsFor(steps);
  const files = typeof edits === "string" ? [] : edits.map(({ module }) => unpatchableFile(module, setting.reader));
  const doubts = [
    staleSource([loop.origin], setting.reader),
    ...files,
    ...proposals.map(({ doubt }) => doubt),
    typeof edits === "string" ? edits : null,
  ];
  const whyNoPatch = doubts.find((doubt) => doubt !== null) ?? null;
  return {
    ...described,
    fix: {
      ...named,
      summary: summarise(placed, proposals),
      snippet: snippetFor(placed, steps),
      whyNoPatch,
      ...(isPartial && { effect: null }),
      ...proposals.find(({ instead }) => instead)?.instead,
    },
    steps: whyNoPatch ? [] : steps,
    advised: proposals.some(({ instead }) => instead) ? [] : steps,
  };
}

/** Two keys to one table, read in one template, match each other's loops. As many loops as keys come in the keys' order. */
function ownShare(loop: Loop, changes: Change<Traced>[], evidence: Evidence): Change<Traced>[] {
  const alike = findLoops(evidence).filter(
    ({ first, origin }) =>
      first.shape === loop.first.shape &&
      origin.place?.line === loop.origin.place?.line &&
      origin.call.via === loop.origin.call.via,
  );
  const oneEach =
    alike.length === changes.length && new Set(changes.map(({ lookup }) => lookup)).size === changes.length;
  const own = changes[alike.sort((a, b) => a.first.id - b.first.id).indexOf(loop)];
  return oneEach && own ? [own] : changes;
}
