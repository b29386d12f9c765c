import { groupBy } from "../common/collections.ts";
import type { Change } from "./change.ts";
import { preview } from "./edits/edit.ts";
import { codeOf, editsFor, type PatchStep } from "./patch-step.ts";
import type { Proposal } from "./proposal.ts";

export function summarise(changes: Change[], proposals: Pick<Proposal, "step" | "edit">[]): string {
  const step = proposals.find((proposal) => proposal.step)?.step;
  const target = step?.is === "lookup" ? step.target : null;
  if (target?.is === "before-loop") return `Prefetch ${spell(changes)} on ${target.rows} just before the loop.`;
  if (target?.is === "override") {
    const when = target.action ? `, for its ${target.action} action alone` : "";
    return `${addLookups(changes).slice(0, -1)}, in a method of ${target.class.name}'s own${when}.`;
  }
  const kinds = byKind(changes);
  const joined =
    !(step?.is === "lookup" && step.target.is === "admin") && kinds.every(([one]) => one?.kind !== "undefer");
  const actions = joined ? [addLookups(changes)] : kinds.map((same) => action(same, step));
  return actions.join(" ") + otherPlaces(proposals);
}

/** The changed code if it is short, else only the call to add. */
export function snippetFor(changes: Change[], steps: PatchStep[]): string | null {
  const [step] = steps;
  const edits = editsFor(steps.filter((other) => step && codeOf(other) === codeOf(step)));
  const around =
    step?.is === "undefer"
      ? step.call.node
      : step?.is === "lookup" && step.target.is === "chain"
        ? step.target.spot.tip
        : undefined;
  const isNewMethod = step?.is === "lookup" && step.target.is === "override";
  const written = typeof edits === "string" || isNewMethod ? null : preview(edits, around);
  if (written && written.length <= 240) return written;
  return (
    calls(changes.filter(({ kind }) => kind !== "undefer"))
      .map((call) => `.${call}`)
      .join("") || null
  );
}

function spell(changes: Change[]): string {
  return [...new Set(changes.map(({ lookup }) => `"${lookup}"`))].join(", ");
}

function byKind(changes: Change[]): Change[][] {
  return [...groupBy(changes, ({ kind }) => kind).values()];
}

function calls(changes: Change[]): string[] {
  return byKind(changes).map((same) => `${same[0]?.kind}(${spell(same)})`);
}

function addLookups(changes: Change[]): string {
  const { row } = (changes[0] as Change).access;
  return `Add ${calls(changes).join(" and ")} to the ${(row.queryset ?? row).model.name} queryset.`;
}

function action(changes: Change[], step: PatchStep | null | undefined): string {
  const {
    kind,
    access: { row },
  } = changes[0] as Change;
  const lookups = spell(changes);
  if (kind === "undefer")
    return row.loading.only && !row.loading.deferred.length
      ? `Add ${lookups} to only().`
      : `Take ${lookups} out of defer().`;
  if (step?.is === "lookup" && step.target.is === "admin" && kind === "select_related")
    return `Add ${lookups} to list_select_related.`;
  return addLookups(changes);
}

function otherPlaces(proposals: Pick<Proposal, "edit">[]): string {
  const [, ...others] = new Set(proposals.flatMap(({ edit }) => (edit ? [`${edit.file}:${edit.line}`] : [])));
  return others.length > 0
    ? ` The rows may also come from ${others.slice(0, 3).join(" and ")}, which needs the same.`
    : "";
}
