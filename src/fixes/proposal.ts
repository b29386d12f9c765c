import type { Place } from "../evidence/place.ts";
import type { Fix } from "../rules/finding.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import type { Run } from "../source/flow/run.ts";
import type { Queryset } from "../source/flow/values.ts";
import type { Change } from "./change.ts";
import { disagreement } from "./disagreement.ts";
import { placeChange, placeOfSite } from "./edit-site.ts";
import { deferringCall } from "./edits/deferral.ts";
import { hazardOf, recursionHazard } from "./hazards.ts";
import { otherUseHazard } from "./other-uses.ts";
import type { PatchStep } from "./patch-step.ts";
import type { Setting } from "./setting.ts";
import { adviseWorkaround } from "./workaround.ts";

export interface Proposal {
  step: PatchStep | null;
  edit: Place | null;
  doubt: string | null;
  /** Advice to give in place of the change, which is known not to work. */
  instead?: Partial<Fix>;
}

/** Where one change would go, and why it might be wrong there. */
export function propose(change: Change, loop: Loop, run: Run, setting: Setting): Proposal {
  const { queryset } = change.access.row;
  if (!queryset)
    return { step: null, edit: null, doubt: "the source does not show which queryset these rows come from" };
  const recursion = recursionHazard(change, loop);
  const hazard = recursion ?? hazardOf(change, queryset, run, setting.evidence);
  const doubt = recursion?.reason ?? disagreement(queryset, loop, setting) ?? hazard?.reason ?? null;
  const placed = place(change, queryset, run, setting, doubt);
  return hazard?.workaround ? { ...placed, instead: adviseWorkaround(hazard.workaround, change) } : placed;
}

function place(change: Change, queryset: Queryset, run: Run, setting: Setting, doubt: string | null): Proposal {
  if (change.kind === "undefer") {
    const call = deferringCall(change.access.row, change.lookup);
    if (!call) return { step: null, edit: null, doubt: "the call that defers it was not found" };
    const { module, callable } = call.scope;
    const edit = { file: module.file, line: module.lineAt(call.node.callee.to), function: callable?.name ?? null };
    return { step: { is: "undefer", change, queryset, run, call }, edit, doubt };
  }
  const placement = placeChange(change, queryset, run);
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
    queryset.usesManagerMethod;
  if (bareManager) {
    const { scope, node } = queryset.inManager ?? { scope: target.spot.scope, node: target.spot.start };
    const edit = {
      file: scope.module.file,
      line: scope.module.lineAt(node.from),
      function: scope.callable?.name ?? null,
    };
    return { step: null, edit, doubt: "a manager's method fetches the rows, and it may serve other models" };
  }
  const earlier = doubt ?? placement.doubt;
  const view = !earlier && ofTheView && target.is !== "admin" ? run.view : null;
  const otherUse = view && otherUseHazard(view, queryset, run, setting.thorough);
  return {
    step:
      target.is === "admin" && change.kind !== "select_related"
        ? null
        : { is: "lookup", change, queryset, run, target },
    edit: placeOfSite(target),
    doubt: earlier ?? otherUse,
    instead: otherUse ? adviseWorkaround("here-alone", change) : undefined,
  };
}
