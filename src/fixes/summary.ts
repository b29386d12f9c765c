import type { Change } from "./change.ts";
import { preview } from "./edits/edit.ts";
import { codeOf, editsFor, type PatchStep } from "./patch-step.ts";
import type { Proposal } from "./proposal.ts";

export function summarise(changes: Change[], proposals: Proposal[]): string {
  return (
    action(changes[0] as Change, spell(changes), proposals.find(({ step }) => step)?.step) + otherPlaces(proposals)
  );
}

/** The changed code if it is short, else only the call to add. */
export function snippetFor(changes: Change[], steps: PatchStep[]): string | null {
  const { kind } = changes[0] as Change;
  const [step] = steps;
  const edits = editsFor(steps.filter((other) => step && codeOf(other) === codeOf(step)));
  const around =
    step?.is === "undefer"
      ? step.call.node
      : step?.is === "lookup" && step.target.is === "chain"
        ? step.target.spot.tip
        : undefined;
  const written = typeof edits === "string" ? null : preview(edits, around);
  if (written && written.length <= 240) return written;
  return kind === "undefer" ? null : `.${kind}(${spell(changes)})`;
}

function spell(changes: Change[]): string {
  return [...new Set(changes.map(({ lookup }) => `"${lookup}"`))].join(", ");
}

function action({ kind, access: { row } }: Change, lookups: string, step: PatchStep | null | undefined): string {
  if (kind === "undefer")
    return row.loading.only && !row.loading.deferred.length
      ? `Add ${lookups} to only().`
      : `Take ${lookups} out of defer().`;
  if (step?.is === "lookup" && step.target.is === "admin" && kind === "select_related")
    return `Add ${lookups} to list_select_related.`;
  return `Add ${kind}(${lookups}) to the ${(row.queryset ?? row).model.name} queryset.`;
}

function otherPlaces(proposals: Proposal[]): string {
  const [, ...others] = new Set(proposals.flatMap(({ edit }) => (edit ? [`${edit.file}:${edit.line}`] : [])));
  return others.length > 0
    ? ` The rows may also come from ${others.slice(0, 3).join(" and ")}, which needs the same.`
    : "";
}
