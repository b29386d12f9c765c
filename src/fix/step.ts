import { groupBy } from "../collections.ts";
import type { Model } from "../project/django/model.ts";
import type { Run } from "../project/flow/run.ts";
import type { Source, Written } from "../project/flow/values.ts";
import type { Call } from "../python/ast.ts";
import { type Change, changeFor } from "./change.ts";
import { editChain, type Lookups } from "./edits/chain.ts";
import { editAdmin, editView } from "./edits/classes.ts";
import { editDeferral } from "./edits/deferral.ts";
import type { Edit } from "./edits/edit.ts";
import { editIndexes } from "./edits/indexes.ts";
import type { Target } from "./target.ts";

/** One thing for the patch to do. Steps on the same code are merged into one edit. */
export type Step =
  | { is: "lookup"; change: Change; source: Source; run: Run; target: Target }
  | { is: "undefer"; change: Change; source: Source; run: Run; call: Written<Call> }
  | { is: "index"; model: Model; declaration: string; imports: string[] };

/** The edits for all the steps, or the reason why one of them cannot be written. */
export function editsFor(steps: Step[]): Edit[] | string {
  const edits = [...groupBy(steps, codeOf).values()].map(mergedEdits);
  return (
    edits.find((outcome) => typeof outcome === "string") ??
    edits.flatMap((outcome) => (typeof outcome === "string" ? [] : outcome))
  );
}

export function codeOf(step: Step): object {
  if (step.is === "lookup") return step.target.is === "chain" ? step.target.spot.start : step.target.class;
  return step.is === "index" ? step.model : step.call.node;
}

function mergedEdits(steps: Step[]): Edit[] | string {
  const first = steps[0] as Step;
  // Sorted, since the order of the findings depends on their timing.
  const named = (kind: Change["kind"]): string[] =>
    [
      ...new Set(
        steps.flatMap((step) => (step.is !== "index" && step.change.kind === kind ? [step.change.lookup] : [])),
      ),
    ].sort();
  if (first.is === "undefer") return editDeferral(first.call, named("undefer"));
  if (first.is === "index") {
    const indexes = steps.filter((step) => step.is === "index");
    return editIndexes(
      first.model,
      [...new Set(indexes.map(({ declaration }) => declaration))],
      indexes.flatMap(({ imports }) => imports),
    );
  }
  const { target, source, run } = first;
  const lookups: Lookups = { select_related: named("select_related"), prefetch_related: named("prefetch_related") };
  if (target.is === "chain") return editChain(target.spot, source, lookups);
  if (target.is === "view") return editView(target.class, source, lookups);
  const shown = run.accesses
    .filter(({ row }) => row.source === source)
    .map(changeFor)
    .filter(({ kind }) => kind === "select_related");
  return editAdmin(
    target.class,
    lookups.select_related,
    shown.map(({ lookup }) => lookup),
  );
}
