import { groupBy } from "../common/collections.ts";
import type { Call } from "../python/ast.ts";
import { PythonClass } from "../source/code/python-class.ts";
import type { Model } from "../source/django/model.ts";
import type { Run } from "../source/flow/run.ts";
import type { Queryset, Written } from "../source/flow/values.ts";
import { type Change, changeFor } from "./change.ts";
import type { EditSite } from "./edit-site.ts";
import { editChain, type Lookups, longest } from "./edits/chain.ts";
import { editAdmin, editView } from "./edits/classes.ts";
import { editDeferral } from "./edits/deferral.ts";
import type { Edit } from "./edits/edit.ts";
import { editGetQueryset } from "./edits/get-queryset.ts";
import { editIndexes } from "./edits/indexes.ts";
import { editPrefetchObjects } from "./edits/prefetch-objects.ts";

/** One thing for the patch to do. Steps on the same code are merged into one edit. */
export type PatchStep =
  | { is: "lookup"; change: Change; queryset: Queryset; run: Run; target: EditSite }
  | { is: "undefer"; change: Change; queryset: Queryset; run: Run; call: Written<Call> }
  | { is: "index"; model: Model; declaration: string; imports: string[] };

/** The edits for all the steps, or the reason why one of them cannot be written. */
export function editsFor(steps: PatchStep[]): Edit[] | string {
  const edits = [...groupBy(steps, codeOf).values()].map(mergedEdits);
  return (
    edits.find((outcome) => typeof outcome === "string") ??
    edits.flatMap((outcome) => (typeof outcome === "string" ? [] : outcome))
  );
}

export function codeOf(step: PatchStep): object {
  if (step.is === "lookup" && step.target.is === "before-loop") return step.target.statement;
  if (step.is === "lookup" && step.target.is === "override") return step.target.class.definition;
  if (step.is === "lookup")
    return "class" in step.target
      ? step.target.class
      : step.target.is === "chain"
        ? step.target.spot.start
        : step.target;
  return step.is === "index" ? step.model : step.call.node;
}

function mergedEdits(steps: PatchStep[]): Edit[] | string {
  const first = steps[0] as PatchStep;
  // Sorted, since the order of the findings depends on their timing.
  const named = (kind: Change["kind"]): string[] =>
    [
      ...new Set(
        steps.flatMap((step) => (step.is !== "index" && step.change.kind === kind ? [step.change.lookup] : [])),
      ),
    ].sort();
  const code =
    first.is === "index" ? first.model.class : first.is === "lookup" && "class" in first.target && first.target.class;
  if (code instanceof PythonClass && code.isMade)
    return `${code.name} is made at run time, and has no class statement to edit`;
  if (first.is === "undefer") return editDeferral(first.call, named("undefer"));
  if (first.is === "index") {
    const indexes = steps.filter((step) => step.is === "index");
    return editIndexes(
      first.model,
      [...new Set(indexes.map(({ declaration }) => declaration))],
      indexes.flatMap(({ imports }) => imports),
    );
  }
  const { target, queryset, run } = first;
  const lookups: Lookups = { select_related: named("select_related"), prefetch_related: named("prefetch_related") };
  if (target.is === "chain") return editChain(target.spot, queryset, lookups);
  if (target.is === "before-loop")
    return editPrefetchObjects(target.scope.module, target.statement, target.rows, longest(lookups.prefetch_related));
  if (target.is === "override") {
    const actions = steps.flatMap(
      (step) => (step.is === "lookup" && step.target.is === "override" && step.target.action) || [],
    );
    return editGetQueryset(target.class, lookups, { ...target, action: actions[0] ?? null });
  }
  if (target.is === "view") return editView(target.class, queryset, lookups);
  const shown = run.accesses
    .filter(({ row }) => row.queryset === queryset)
    .map(changeFor)
    .filter(({ kind }) => kind === "select_related");
  return editAdmin(
    target.class,
    lookups.select_related,
    shown.map(({ lookup }) => lookup),
  );
}
