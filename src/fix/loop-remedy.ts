import type { Run } from "../project/flow/run.ts";
import type { Source } from "../project/flow/values.ts";
import type { Evidence } from "../rules/evidence.ts";
import type { Fix, Place } from "../rules/finding.ts";
import { findLoops, type Loop } from "../rules/loops/find-loops.ts";
import { mainTable, selectedColumns } from "../sql/outline.ts";
import type { Series } from "../sql/series.ts";
import { clip } from "../wording.ts";
import { adviseLoop, adviseRewrite, describeAccesses } from "./advice.ts";
import { type Change, distinctChanges } from "./change.ts";
import { deferringCall } from "./edits/deferral.ts";
import { preview } from "./edits/edit.ts";
import { staleSource, unpatchableFile } from "./freshness.ts";
import { hazardOf, otherUseHazard } from "./hazards.ts";
import { inferLookup } from "./infer.ts";
import { accessesBehind, findMatch, isLoaded, type Match } from "./match.ts";
import type { Remedy } from "./remedy.ts";
import type { SourceReader } from "./source-reader.ts";
import { editsFor, type Step } from "./step.ts";
import { placeChange, placeOfTarget } from "./target.ts";

export interface Setting {
  evidence: Evidence;
  reader: SourceReader;
  /** Whether to search the whole project for other users of the code to be changed. */
  thorough: boolean;
}

interface Proposal {
  step: Step | null;
  edit: Place | null;
  doubt: string | null;
}

const RELATION_FIXES = new Set<Fix["kind"]>([
  "select_related",
  "prefetch_related",
  "filtered_prefetch",
  "annotate",
  "undefer",
]);

export function loopRemedy(loop: Loop, implied: Fix, setting: Setting): Remedy {
  const { evidence, reader } = setting;
  const match = findMatch(loop.first, evidence, reader);
  // The same query each turn, on one row, needs a variable rather than a lookup.
  const perRow = match?.accesses.filter(({ row }) => row.many || row.source?.inLoop || loop.kind !== "same-read") ?? [];
  if (match && perRow.length > 0) return fromSource(loop, { run: match.run, accesses: perRow }, setting);
  if (!RELATION_FIXES.has(implied.kind))
    return {
      fix: { ...adviseLoop(loop, reader), edit: loop.origin.culprit?.kind === "project" ? loop.origin.place : null },
      steps: [],
    };

  const argument = inferLookup(loop, evidence);
  const snippet =
    argument && (implied.kind === "select_related" || implied.kind === "prefetch_related")
      ? `.${implied.kind}("${argument}")`
      : null;
  const whyNoPatch = staleSource([loop.origin], reader) ?? whyUnmatched(loop, setting);
  return { fix: { argument, snippet, inferred: argument !== null, whyNoPatch }, steps: [] };
}

function whyUnmatched({ origin }: Loop, { evidence, reader }: Setting): string {
  const { culprit } = origin;
  if (culprit ? reader.checkout.locate(culprit.file) : reader.viewRunsToward(origin).length > 0)
    return "the source does not show which queryset feeds the loop";
  if (culprit?.kind === "package") return `the loop runs in the installed package ${culprit.module.split("/")[0]}`;
  const hasProject = !culprit && reader.checkout.pythonFiles().length > 0;
  return hasProject
    ? `the view ${evidence.request.view} is not in the project's source`
    : "its source was not found (name the project's folder with --source)";
}

function fromSource(loop: Loop, { run, accesses }: Match, setting: Setting): Remedy {
  const changes = ownShare(loop, distinctChanges(accesses), setting.evidence);
  const [main] = changes as [Change];
  const proposals = changes.map((change) => propose(change, loop, run, setting));
  const mentions = [
    ...new Set(
      changes.flatMap(({ access: { mention } }) =>
        mention ? [`${clip(mention.label, 80)}, ${mention.file}:${mention.line}`] : [],
      ),
    ),
  ];
  const { table } = main.access.row.model;
  const feeder = setting.evidence.series.findLast(
    ({ first }) =>
      first.id < loop.first.id &&
      selectedColumns(first, setting.evidence.catalog).some((column) => column.table === table),
  );
  const described = {
    feeder: feeder?.queries.findLast(({ id }) => id < loop.first.id),
    what: describeAccesses(changes.map(({ access }) => access)),
    mention: mentions.join("; ") || undefined,
  };
  const named = { kind: main.kind, argument: main.lookup, edit: proposals[0]?.edit ?? null };
  if (main.kind === "annotate" || main.kind === "filtered_prefetch")
    return { ...described, fix: { ...named, ...adviseRewrite(main) }, steps: [] };

  const steps = proposals.flatMap(({ step }) => step ?? []);
  const edits = editsFor(steps);
  const files = typeof edits === "string" ? [] : edits.map(({ module }) => unpatchableFile(module, setting.reader));
  const doubts = [
    staleSource([loop.origin], setting.reader),
    ...files,
    ...proposals.map(({ doubt }) => doubt),
    typeof edits === "string" ? edits : null,
  ];
  const whyNoPatch = doubts.find((doubt) => doubt !== null) ?? null;
  const [step] = steps;
  const around =
    step?.is === "undefer"
      ? step.call.node
      : step?.is === "lookup" && step.target.is === "chain"
        ? step.target.spot.tip
        : undefined;
  const written =
    typeof edits === "string"
      ? null
      : preview(
          edits.filter(({ module }) => module === edits[0]?.module),
          around,
        );
  const lookups = [...new Set(changes.map(({ lookup }) => `"${lookup}"`))].join(", ");
  const snippet =
    written && written.length <= 240 ? written : main.kind === "undefer" ? null : `.${main.kind}(${lookups})`;
  return {
    ...described,
    fix: { ...named, summary: summarise(main, lookups, step) + otherPlaces(proposals), snippet, whyNoPatch },
    steps: whyNoPatch ? [] : steps,
  };
}

/** Two keys to one table, read in one template, match each other's loops. As many loops as keys come in the keys' order. */
function ownShare(loop: Loop, changes: Change[], evidence: Evidence): Change[] {
  const alike = findLoops(evidence).filter(
    ({ first, origin }) =>
      first.shape === loop.first.shape &&
      origin.place?.line === loop.origin.place?.line &&
      origin.cause.via === loop.origin.cause.via,
  );
  const oneEach =
    alike.length === changes.length && new Set(changes.map(({ lookup }) => lookup)).size === changes.length;
  const own = changes[alike.sort((a, b) => a.first.id - b.first.id).indexOf(loop)];
  return oneEach && own ? [own] : changes;
}

function summarise({ kind, access: { row } }: Change, lookups: string, step: Step | undefined): string {
  if (kind === "undefer")
    return row.loading.only && !row.loading.deferred.length
      ? `Add ${lookups} to only().`
      : `Take ${lookups} out of defer().`;
  if (step?.is === "lookup" && step.target.is === "admin" && kind === "select_related")
    return `Add ${lookups} to list_select_related.`;
  return `Add ${kind}(${lookups}) to the ${(row.source ?? row).model.name} queryset.`;
}

function otherPlaces(proposals: Proposal[]): string {
  const [, ...others] = new Set(proposals.flatMap(({ edit }) => (edit ? [`${edit.file}:${edit.line}`] : [])));
  return others.length > 0
    ? ` The rows may also come from ${others.slice(0, 3).join(" and ")}, which needs the same.`
    : "";
}

function propose(change: Change, loop: Loop, run: Run, setting: Setting): Proposal {
  const { row } = change.access;
  const { source } = row;
  if (!source) return { step: null, edit: null, doubt: "the source does not show which queryset these rows come from" };
  const doubt = (): string | null =>
    disagreement(change, source, loop, setting) ?? hazardOf(change, source, run, setting.evidence);
  if (change.kind === "undefer") {
    const call = deferringCall(row, change.lookup);
    if (!call) return { step: null, edit: null, doubt: "the call that defers it was not found" };
    const { module, callable } = call.scope;
    const edit = { file: module.file, line: module.lineAt(call.node.callee.to), function: callable?.name ?? null };
    return { step: { is: "undefer", change, source, run, call }, edit, doubt: doubt() };
  }
  const placement = placeChange(change, source, run);
  if (!placement) return { step: null, edit: null, doubt: "the project does not spell out the queryset of these rows" };
  const { target } = placement;
  const ofTheView =
    target.is !== "chain" ||
    target.spot.scope.class !== null ||
    (target.spot.returned && target.spot.scope.callable?.owner === run.view);
  const bareManager =
    target.is === "chain" &&
    target.spot.tip === target.spot.start &&
    target.spot.tip.is !== "call" &&
    source.usesManagerMethod;
  if (bareManager) {
    const { scope, node } = source.inManager ?? { scope: target.spot.scope, node: target.spot.start };
    const edit = {
      file: scope.module.file,
      line: scope.module.lineAt(node.from),
      function: scope.callable?.name ?? null,
    };
    return { step: null, edit, doubt: "a manager's method fetches the rows, and it may serve other models" };
  }
  return {
    step:
      target.is === "admin" && change.kind !== "select_related" ? null : { is: "lookup", change, source, run, target },
    edit: placeOfTarget(target),
    doubt:
      doubt() ??
      placement.doubt ??
      (ofTheView && run.view && target.is !== "admin" ? otherUseHazard(run.view, source, run, setting.thorough) : null),
  };
}

/** The recorded query that fetched a source's rows, last before the loop. */
export function rootSeries(source: Source, before: number, evidence: Evidence): Series | undefined {
  return evidence.series.findLast((series) => series.first.id < before && fetchesRows(series, source, evidence));
}

export function fetchesRows({ first }: Series, source: Source, evidence: Evidence): boolean {
  return (
    mainTable(first) === source.model.table &&
    !/^(?:count|exists|aggregate)$/.test(evidence.originOf(first).cause.trigger)
  );
}

/** Where what was read is not what was recorded. */
function disagreement(
  { access, lookup }: Change,
  source: Source,
  loop: Loop,
  { evidence, reader }: Setting,
): string | null {
  const views = reader
    .viewRunsToward(loop.origin)
    .filter((run) => accessesBehind(loop.first, run, evidence, reader).length > 0);
  if (!loop.origin.culprit && new Set(views.map(({ view }) => view)).size > 1)
    return `several views have the URL name ${evidence.request.view}`;
  if (isLoaded(access))
    return `the source already loads ${lookup}, so it has changed since the recording: repeat the request`;
  const functions = access.sites.map((site) => `${site.file} ${site.function}`);
  if (
    new Set(functions).size < functions.length ||
    loop.queries.some(({ stack }) => stack !== loop.first.stack && access.relation?.target === access.row.model)
  ) {
    return "the walk is recursive, and a lookup reaches only a fixed depth";
  }
  const root = rootSeries(source, loop.first.id, evidence);
  if (!root) return `no recorded query fetched these ${source.model.name} rows, so they may come from a cache`;
  const origin = evidence.originOf(root.first);
  if (source.related && origin.cause.trigger === "prefetch")
    return "the rows were prefetched somewhere that was not found";
  return staleSource([origin], reader);
}
