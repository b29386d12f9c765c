import type { Place } from "../evidence/place.ts";
import type { PythonClass } from "../source/code/python-class.ts";
import type { Run } from "../source/flow/run.ts";
import type { Queryset, Spot } from "../source/flow/values.ts";
import type { Change } from "./change.ts";

/** Where a lookup is to be added. */
export type EditSite = { is: "chain"; spot: Spot } | { is: "view" | "admin"; class: PythonClass };

export interface Placement {
  target: EditSite;
  /** Why an edit there might reach code that was not read. */
  doubt: string | null;
}

/** The first place on a queryset's way that only this code uses, else the place where it is built. */
export function placeChange({ kind }: Pick<Change, "kind">, queryset: Queryset, run: Run): Placement | null {
  const { madeBy, spots, methods } = queryset;
  if (madeBy?.as === "admin" && kind === "select_related" && !methods.has("select_related"))
    return { target: { is: "admin", class: madeBy.class }, doubt: null };
  const placements = spots
    .filter(({ scope }) => !scope.module.installed)
    .map((spot): Placement => ({ target: { is: "chain", spot }, doubt: sharedWith(spot, queryset, run) }));
  const own = placements.find(({ doubt }) => doubt === null);
  if (own || !madeBy) return own ?? placements[0] ?? null;
  const doubt = madeBy.as === "view" ? null : `the ${madeBy.as} class would need a get_queryset() of its own`;
  return placements[0] ?? { target: { is: madeBy.as === "admin" ? "admin" : "view", class: madeBy.class }, doubt };
}

function sharedWith({ scope, namesModel, returned }: Spot, { choices }: Queryset, run: Run): string | null {
  const owner = scope.class ?? scope.callable?.owner;
  const name = scope.callable?.name;
  if (!namesModel) return "the code that builds the queryset serves whichever model it is given";
  if (!scope.callable && !scope.class) return "the queryset is a module's variable, which any code may use";
  if (scope.callable && !returned) return null;
  if (owner && owner === run.view) return null;
  if (!name && choices && owner && run.codebase.subclassesOf(owner).length === 0) return null;
  if (!name) return `${owner?.name} shares the queryset with whatever extends or uses it`;
  if (owner && run.view?.lineage.includes(owner)) return `${owner.name}.${name}() serves its other subclasses too`;
  return hasOtherCallers(name, Boolean(owner), run) ? `${name}() hands the queryset to other callers too` : null;
}

function hasOtherCallers(name: string, isMethod: boolean, { codebase, callers }: Run): boolean {
  const mention = new RegExp(isMethod ? `\\.${name}\\b(?!\\.)` : `(?<!def )\\b${name}\\b`, "g");
  const uses = codebase.filesWith(/./, new RegExp(`\\b${name}\\b`)).flatMap((file) => {
    const code = (codebase.text(file) ?? "").replace(/^[ \t]*from \S+ import (?:\([^)]*\)|.*)/gm, (line) =>
      new RegExp(`\\b${name} as `).test(line) ? line : "",
    );
    return code.match(mention) ?? [];
  });
  return uses.length > (callers.get(name)?.size ?? 0);
}

export function placeOfSite(target: EditSite): Place {
  if (target.is === "chain") {
    const { scope, start } = target.spot;
    return {
      file: scope.module.file,
      line: scope.module.lineAt(start.from),
      function: scope.callable?.name ?? scope.class?.name ?? null,
    };
  }
  const { module, definition, name, bindings } = target.class;
  const listed = target.is === "admin" ? bindings.get("list_select_related") : undefined;
  return { file: module.file, line: module.lineAt((listed ?? definition).from), function: name };
}
