import type { Place } from "../evidence/place.ts";
import type { Statement } from "../python/ast.ts";
import { statementsAround } from "../source/code/enclosing.ts";
import type { PythonClass } from "../source/code/python-class.ts";
import type { Run } from "../source/flow/run.ts";
import type { Callable, Loading, Queryset, Scope, Spot } from "../source/flow/values.ts";
import type { Change } from "./change.ts";
import { clashingCall } from "./clashing-call.ts";

/** Where a lookup is to be added: to a chain, as a class's attribute, or in a method that a class is given. */
export type EditSite =
  | { is: "chain"; spot: Spot }
  | { is: "view" | "admin"; class: PythonClass }
  | { is: "override"; class: PythonClass; takesRequest: boolean; action: string | null }
  | { is: "before-loop"; scope: Scope; statement: Statement; rows: string };

export interface Placement {
  target: EditSite;
  /** The methods that the queryset meets, before that place or after it. */
  methods: Set<string>;
  /** Why an edit there might reach code that was not read. */
  doubt: string | null;
  /** Other code passes here too, to no harm that is known. A place nearer the loop is better. */
  isShared?: boolean;
}

/** Each place on a queryset's way, from where it is built toward the loop. */
export function placesFor(
  { kind }: Pick<Change, "kind">,
  queryset: Queryset,
  { trail }: Loading,
  run: Run,
): Placement[] {
  const { madeBy, spots, methods, servedBy } = queryset;
  const inAdmin = madeBy !== null && madeBy.as !== "view";
  if (madeBy?.as === "admin" && kind === "select_related" && !methods.has("select_related"))
    return [{ target: { is: "admin", class: madeBy.class }, methods, doubt: null }];
  const places = [...spots, ...trail]
    .filter(({ scope }) => !scope.module.installed)
    .map((spot): Placement => {
      const doubt = sharedWith(spot, queryset, run);
      const isShared = doubt !== null && loadsForAllCallers(kind, spot, queryset, run);
      return {
        target: { is: "chain", spot },
        methods: spot.methods ?? methods,
        doubt: isShared ? null : doubt,
        isShared,
      };
    });
  if (madeBy?.as === "view" && madeBy.class.bindings.has("model") && !madeBy.class.member("get_queryset"))
    places.push({ target: { is: "view", class: madeBy.class }, methods, doubt: null });
  const server = servedBy ?? (inAdmin ? madeBy.class : null);
  if (server && !server.bindings.has("get_queryset") && (inAdmin || server === run.view))
    places.push({
      target: { is: "override", class: server, takesRequest: inAdmin, action: null },
      methods,
      doubt: null,
    });
  return places;
}

/** The last resort: `prefetch_related_objects()` on the variable that the loop walks. */
export function placeBeforeLoop({ access }: Change, queryset: Queryset, run: Run): Placement | null {
  for (const { scope, variable } of run.walks.filter((walk) => walk.queryset === queryset).reverse()) {
    const { module, callable } = scope;
    const around = statementsAround(module, module.lineAt(variable.from));
    const statement = around.at(-1);
    const definition = around.findLast(({ is }) => is === "function");
    if (!statement || module.installed || callable?.name === "<lambda>" || /^(?:if|block|function)$/.test(statement.is))
      continue;
    const [first, last] = [module.lineAt(statement.from), module.lineAt(statement.to)];
    const encloses = access.sites.some(
      ({ file, statement: [line] }) => file === module.file && first <= line && line <= last,
    );
    const isGeneric = scope.handed?.includes(queryset) && hasOtherCallers(callable?.name ?? "", callable, run);
    if (!encloses || isGeneric || (definition?.is === "function" && definition.async)) continue;
    const methods = new Set(access.row.loading.called.filter((name) => /^(?:only|defer)$/.test(name)));
    return { target: { is: "before-loop", scope, statement, rows: variable.name }, methods, doubt: null };
  }
  return null;
}

function sharedWith(spot: Spot, { model, choices, usesManagerMethod }: Queryset, run: Run): string | null {
  const { scope, namesModel, returned, start, tip } = spot;
  const owner = scope.class ?? scope.callable?.owner;
  const name = scope.callable?.name;
  const isManager = tip === start && tip.is === "attribute" && !spot.isClass;
  if (isManager && usesManagerMethod) return "a manager's method fetches the rows, and it may serve other models";
  // A manager of the project's own may read the request's tenant each time that it is asked.
  if (isManager && !scope.callable && (!model.class || model.class.member(tip.name)))
    return `a call on the bare manager in ${owner?.name ?? scope.module.file} would run once, at import`;
  if (!namesModel) return "the code that builds the queryset serves whichever model it is given";
  if (!scope.callable && !scope.class) return "the queryset is a module's variable, which any code may use";
  if (scope.callable && !returned) return null;
  if (owner && owner === run.view) return null;
  const isReadElsewhere = (type: PythonClass): boolean =>
    !choices && run.codebase.filesWith(/./, new RegExp(`\\b${type.name}\\.\\w*(?:queryset|qs)\\b`)).length > 0;
  if (!name && owner && run.codebase.subclassesOf(owner).length === 0 && !isReadElsewhere(owner)) return null;
  if (!name) return `${owner?.name} shares the queryset with whatever extends or uses it`;
  if (owner && run.view?.lineage.includes(owner)) return `${owner.name}.${name}() serves its other subclasses too`;
  return hasOtherCallers(name, scope.callable, run) ? `${name}() hands the queryset to other callers too` : null;
}

/**
 * A helper that loads relations for all its callers already, or that keeps one set of rows for them, is where its authors
 * would add one more. No function that calls it may clash with that.
 */
function loadsForAllCallers(kind: Change["kind"], spot: Spot, queryset: Queryset, { codebase }: Run): boolean {
  const { scope, start, tip, namesModel } = spot;
  const name = scope.callable?.name;
  const chain = scope.module.source({ from: start.from, to: tip.to });
  const isThePlace = chain.includes(`.${kind}(`) || (queryset.keptAfter !== null && tip.is === "call");
  if (!name || !namesModel || !isThePlace || name === "get_queryset") return false;
  return codebase
    .filesWith(/./, new RegExp(`\\b${name}\\b`))
    .every((file) => clashingCall(codebase.text(file) ?? "", [name]) === null);
}

function hasOtherCallers(name: string, callable: Callable | null, { codebase, callers }: Run): boolean {
  // A decorator may route to it by a path or a name that spells the same word.
  const end = callable?.decorators.length ? "\\(" : "\\b";
  const owner = callable?.owner;
  const mention = new RegExp(owner ? `(?<!\\bself|super\\(\\))\\.${name}\\b(?!\\.)` : `(?<!def )\\b${name}${end}`, "g");
  // `self` in an unrelated class is another method of the same name.
  const family = owner ? [owner, ...codebase.subclassesOf(owner)].flatMap(({ lineage }) => lineage) : [];
  const bySelf = [...new Set(family)].flatMap(
    ({ module, definition }) =>
      module.source(definition).match(new RegExp(`(?:\\bself|super\\(\\))\\.${name}\\b(?!\\.)`, "g")) ?? [],
  );
  const uses = codebase.filesWith(/./, new RegExp(`\\b${name}\\b`)).flatMap((file) => {
    const code = (codebase.text(file) ?? "").replace(/^[ \t]*from \S+ import (?:\([^)]*\)|.*)/gm, (line) =>
      new RegExp(`\\b${name} as `).test(line) ? line : "",
    );
    return code.match(mention) ?? [];
  });
  return uses.length + bySelf.length > (callers.get(name)?.size ?? 0);
}

export function placeOfSite(target: EditSite): Place {
  if (target.is === "chain" || target.is === "before-loop") {
    const { scope, start } = target.is === "chain" ? target.spot : { ...target, start: target.statement };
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
