import type { Origin } from "../evidence/evidence.ts";
import type { Place } from "../evidence/place.ts";
import type { Fix } from "../rules/finding.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import type { PythonClass } from "../source/code/python-class.ts";
import type { Run } from "../source/flow/run.ts";
import { lookupOf, type Queryset } from "../source/flow/values.ts";
import { fetchesSeveralModels } from "../source/trace/holders.ts";
import type { Traced } from "../source/trace/tracer.ts";
import { type Change, pathOf } from "./change.ts";
import { type EditSite, type Placement, placeBeforeLoop, placeOfSite, placesFor } from "./edit-site.ts";
import { deferringCall } from "./edits/deferral.ts";
import { staleSource } from "./freshness.ts";
import { type Hazard, hazardOf, recursionHazard } from "./hazards.ts";
import { forThisActionAlone, overrideForAction } from "./other-actions.ts";
import { otherUseHazard } from "./other-uses.ts";
import type { PatchStep } from "./patch-step.ts";
import type { Setting } from "./setting.ts";
import { whyUntraced } from "./unmatched.ts";
import { adviseWorkaround } from "./workaround.ts";

export interface Proposal {
  /** A prefetch, where the join that was asked for would not do. */
  change: Change;
  step: PatchStep | null;
  edit: Place | null;
  doubt: string | null;
  /** Advice to give in place of the change, which is known not to work. */
  instead?: Partial<Fix>;
}

const LOOKUPS = /^(?:select|prefetch)_related$/;

interface Case {
  change: Change<Traced>;
  queryset: Queryset;
  loop: Loop;
  run: Run;
}

/** Where one change would go, and why it might be wrong there. */
export function propose(change: Change<Traced>, loop: Loop, run: Run, setting: Setting): Proposal {
  const { row, found } = change.access;
  const recursion = recursionHazard(change, loop, setting.evidence);
  const advice = recursion?.workaround && { instead: adviseWorkaround(recursion.workaround, change) };
  if (!row.queryset || !found)
    return {
      change,
      step: null,
      edit: null,
      doubt: recursion?.reason ?? whyNotFound(change.access, loop, setting),
      ...advice,
    };
  const given = { change, queryset: row.queryset, loop, run };
  const proposal = change.kind === "undefer" ? undefer(given, setting) : addLookup(given, setting);
  return { ...proposal, doubt: recursion?.reason ?? disagreement(given, setting) ?? proposal.doubt, ...advice };
}

function whyNotFound({ fetch }: Traced, loop: Loop, setting: Setting): string {
  if (!fetch) return "the source does not show which queryset these rows come from";
  const { place, culprit } = setting.evidence.originOf(fetch.first);
  const isLost = culprit ? !setting.reader.checkout.locate(culprit.file) : setting.reader.readings.length === 0;
  if (isLost) return whyUntraced({ ...loop, origin: setting.evidence.originOf(fetch.first) }, setting);
  const where = place ? `, which ${place.file}:${place.line} evaluates` : "";
  return `the source does not show which queryset runs query ${fetch.first.id}${where}`;
}

/** Where what was read is not what was recorded. */
function disagreement(
  { change: { access }, queryset, loop }: Case,
  { evidence, reader, tracer }: Setting,
): string | null {
  const views = loop.origin.culprit ? [] : tracer.viewsBehind(loop.first);
  if (views.length > 1) return `several views have the URL name ${evidence.request.view}`;
  // Silk does not record raw().
  if (queryset.methods.has("raw")) return null;
  if (!access.fetch)
    return `no recorded query fetched these ${queryset.model.name} rows, so they may come from a cache`;
  return staleSource([evidence.originOf(access.fetch.first)], reader);
}

function undefer({ change, queryset, loop, run }: Case, { evidence }: Setting): Proposal {
  const call = deferringCall(change.access.row, change.lookup);
  if (!call) return { change, step: null, edit: null, doubt: "the call that defers it was not found" };
  const { module, callable } = call.scope;
  const edit = { file: module.file, line: module.lineAt(call.node.callee.to), function: callable?.name ?? null };
  const hazard = hazardOf({ change, queryset, methods: queryset.methods, isFetched: false, loop, run, evidence });
  return { change, step: { is: "undefer", change, queryset, run, call }, edit, doubt: hazard?.reason ?? null };
}

/** At the first place where nothing speaks against it. Failing that as a prefetch, and failing that as advice. */
function addLookup(given: Case, setting: Setting): Proposal {
  const { change, queryset, run } = given;
  const { loading } = change.access.row;
  const tried: (Proposal & { hazard: Hazard | null })[] = [];
  const prefetch = { ...change, kind: "prefetch_related", lookup: lookupOf(pathOf(change.access)) } as const;
  const last = placeBeforeLoop(change, queryset, run);
  let wasteful: Proposal | null = null;
  const inHelper = change.access.fetch !== null && fetchesSeveralModels(change.access.fetch, setting.evidence);
  const places = (wanted: Change): Placement[] =>
    placesFor(wanted, queryset, loading, run).filter(({ target }) => !inHelper || isOfOneModel(target));
  for (const placement of places(change)) {
    const proposal = tryAt(placement, given, setting);
    if (proposal.doubt !== null) tried.push(proposal);
    else if (placement.isShared || prefetchesForOthers(change, placement.target, run)) wasteful ??= proposal;
    else return proposal;
  }
  const asPrefetch = change.kind === "select_related" && tried.some(({ hazard }) => hazard?.workaround === "prefetch");
  const others = [...(asPrefetch ? places(prefetch) : []), ...(last && LOOKUPS.test(change.kind) ? [last] : [])];
  for (const placement of others) {
    const proposal = tryAt(placement, { ...given, change: prefetch }, setting);
    if (proposal.doubt === null) return proposal;
  }
  if (wasteful) return wasteful;
  // Code for any model is a poor place even for advice.
  const first = tried.find(({ step }) => step?.is === "lookup" && isOfOneModel(step.target)) ?? tried[0];
  if (!first && inHelper)
    return {
      change,
      step: null,
      edit: null,
      doubt: `query ${change.access.fetch?.first.id} fetched the rows in a helper that serves several models`,
      instead: adviseWorkaround("prefetch-list", change),
    };
  if (!first)
    return { change, step: null, edit: null, doubt: "the project does not spell out the queryset of these rows" };
  return queryset.usesManagerMethod && queryset.inManager && !first.hazard ? inManager(first, queryset) : first;
}

function isOfOneModel(target: EditSite): boolean {
  return target.is !== "chain" || target.spot.namesModel;
}

/** Whether a copy of the queryset passes there too, is fetched, and never reads the relation. */
function prefetchesForOthers({ kind, access }: Change, target: EditSite, { fetches, accesses }: Run): boolean {
  const { queryset } = access.row;
  if (kind !== "prefetch_related" || target.is !== "chain" || !queryset) return false;
  const lookup = lookupOf(pathOf(access));
  const readers = accesses.filter((other) => other.row.queryset === queryset && lookupOf(pathOf(other)) === lookup);
  return (
    readers.length > 0 &&
    fetches.some(
      ({ rows }) =>
        rows.queryset === queryset &&
        [...queryset.spots, ...rows.loading.trail].includes(target.spot) &&
        readers.every(({ row }) => row.loading.marks !== rows.loading.marks),
    )
  );
}

function tryAt(
  placement: Placement,
  { change, queryset, loop, run }: Case,
  setting: Setting,
): Proposal & { hazard: Hazard | null } {
  const hazard = hazardOf({
    change,
    queryset,
    methods: placement.methods,
    isFetched: placement.target.is === "before-loop",
    loop,
    run,
    evidence: setting.evidence,
  });
  const earlier = hazard?.reason ?? placement.doubt ?? fetchedEarlier(placement.target, change, loop, setting);
  const view = !earlier && isOfTheView(placement, run) ? run.view : null;
  const own = view ? ownPlace(view, placement, { change, queryset, loop, run }, setting) : placement.target;
  const target = typeof own === "string" ? placement.target : own;
  const shared = typeof own === "string" ? own : null;
  const workaround = hazard?.workaround ?? (shared ? "here-alone" : null);
  return {
    change,
    step: { is: "lookup", change, queryset, run, target },
    edit: placeOfSite(target),
    doubt: earlier ?? shared,
    hazard,
    ...(workaround && { instead: adviseWorkaround(workaround, change) }),
  };
}

/** A function that runs the loop and not its query was handed fetched rows. A call on them there would fetch them again. */
function fetchedEarlier(
  target: EditSite,
  { access }: Change<Traced>,
  loop: Loop,
  { evidence, reader }: Setting,
): string | null {
  if (target.is !== "chain" || !access.fetch || target.spot.returned) return null;
  const { module, callable } = target.spot.scope;
  const isUnder = (origin: Origin): boolean =>
    reader.localFrames(origin).some(({ file, frame }) => file === module.file && frame.function === callable?.name);
  return isUnder(loop.origin) && !isUnder(evidence.originOf(access.fetch.first))
    ? `query ${access.fetch.first.id} had fetched the rows before ${callable?.name}() got them`
    : null;
}

/** The place, or one for this action alone where it would harm the view's others, or else the reason. */
function ownPlace(
  view: PythonClass,
  placement: Placement,
  { change, queryset, run }: Case,
  setting: Setting,
): EditSite | string {
  const otherUse = otherUseHazard(view, placement, run, setting);
  if (!otherUse) return forThisActionAlone(view, placement.target, change, setting);
  const { handler } = setting.reader.page;
  const canGuard = queryset.servedBy === view && otherUse.action !== null && otherUse.action !== handler;
  return (canGuard && overrideForAction(view, handler)) || otherUse.reason;
}

/** Whether all of a view's actions and subclasses get what is added there. */
function isOfTheView({ target }: Placement, run: Run): boolean {
  if (target.is !== "chain") return target.is === "view" || target.is === "override";
  const { scope, returned } = target.spot;
  return scope.class !== null || (returned && scope.callable?.owner === run.view);
}

/** Nothing can be added between a manager and a method that only it has, so the line to edit is in the method. */
function inManager(proposal: Proposal, { inManager: written }: Queryset): Proposal {
  const { step } = proposal;
  const isBare = step?.is === "lookup" && step.target.is === "chain" && step.target.spot.tip.is !== "call";
  if (!written || !isBare) return proposal;
  const { module, callable } = written.scope;
  const edit = { file: module.file, line: module.lineAt(written.node.from), function: callable?.name ?? null };
  return { ...proposal, step: null, edit };
}
