import type { Run } from "../project/flow/run.ts";
import type { Place } from "../rules/finding.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import type { Change } from "./change.ts";
import { disagreement } from "./disagreement.ts";
import { deferringCall } from "./edits/deferral.ts";
import { hazardOf, otherUseHazard } from "./hazards.ts";
import type { Setting } from "./setting.ts";
import type { Step } from "./step.ts";
import { placeChange, placeOfTarget } from "./target.ts";

export interface Proposal {
  step: Step | null;
  edit: Place | null;
  doubt: string | null;
}

/** Where one change would go, and why it might be wrong there. */
export function propose(change: Change, loop: Loop, run: Run, setting: Setting): Proposal {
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
