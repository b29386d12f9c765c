import type { PythonClass } from "../project/code/python-class.ts";
import { fieldOption, isA, type Model, metaOption } from "../project/django/model.ts";
import { throughTable } from "../project/django/relations.ts";
import { along, isDeferred } from "../project/flow/rows.ts";
import type { Run } from "../project/flow/run.ts";
import { lookupOf, type Row, type Source } from "../project/flow/values.ts";
import { isConstant } from "../python/ast.ts";
import type { Evidence } from "../rules/evidence.ts";
import { mainTable, verbOf } from "../sql/outline.ts";
import { type Change, pathOf, startsWithLookup } from "./change.ts";

const COMBINES = ["union", "intersection", "difference"];
/** The methods that fail, or mean something else, once the queryset joins or prefetches. */
const CLASHES = {
  select_related: [...COMBINES, "select_related(None)", "select_for_update", "extra", "raw"],
  prefetch_related: [...COMBINES, "prefetch_related(None)", "iterator", "aiterator", "raw"],
};

/** Why this change might alter what the request does, or not work; null when nothing that was read says so. */
export function hazardOf(change: Change, source: Source, run: Run, evidence: Evidence): string | null {
  if (!run.complete) return "the code behind this request is too large to follow to its end";
  if (source.unread[0])
    return `the queryset passes through ${source.unread[0]}, whose source was not found in the project`;
  if (change.kind === "undefer")
    return writes(run, evidence, [change.access.row.model], [])
      ? "the rows are saved, and save() writes only the fields that were loaded"
      : null;
  return (
    clash(change, source) ??
    staleness(change, source, run, evidence) ??
    (change.kind === "select_related" ? joinHazard(change, source, evidence) : prefetchHazard(change, source))
  );
}

function clash({ kind, access }: Change, { methods, customPrefetches }: Source): string | null {
  if (methods.has("refresh_from_db")) return "refresh_from_db() drops what was loaded with a row";
  if (kind === "prefetch_related" && methods.has("__dict__"))
    return "the rows' __dict__ is read, and a prefetch adds to it";
  if (kind === "select_related" && methods.has("select_related(*)"))
    return "select_related() may be given no names, and naming one relation would turn off the others";
  const method = CLASHES[kind === "select_related" ? kind : "prefetch_related"].find((name) => methods.has(name));
  if (method?.endsWith(")")) return `a later ${method} would undo it`;
  if (method) return `the queryset is used with ${method}(), which ${kind}() would break or change`;
  const custom = [...customPrefetches].find((lookup) => startsWithLookup(lookupOf(pathOf(access)), lookup));
  return custom ? `${custom} has a Prefetch with a queryset of its own` : null;
}

/** Rows that are loaded early do not see what is written later. */
function staleness({ kind, access }: Change, source: Source, run: Run, evidence: Evidence): string | null {
  const path = pathOf(access);
  const through = path.filter(({ field }) => field.kind === "many-to-many").map(({ field }) => field);
  const models = [
    ...path.flatMap(({ target }) => target ?? []),
    ...through.flatMap((field) => run.models.throughOf(field) ?? []),
  ];
  const anyModel = path.some(({ target }) => target === null) && run.written.size > 0;
  if (
    anyModel ||
    writes(
      run,
      evidence,
      models,
      through.map((field) => throughTable(run.models, field)),
    )
  ) {
    return "the request also writes to the related rows, and rows that are loaded early would not see that";
  }
  const keys = path.flatMap(({ name }) => [name, `${name}_id`]);
  if (run.changed.some(({ row, name }) => row.source === source && (name === null || keys.includes(name))))
    return "the key is changed before the relation is read, so the early load would be of another row";
  const shared =
    kind === "prefetch_related" &&
    run.changed.some(({ row }) => row.source === source && row.path.some(({ toMany }) => !toMany));
  return shared
    ? "the related objects are changed in the loop, and a prefetch would share one object between rows"
    : null;
}

function writes(run: Run, evidence: Evidence, models: Model[], tables: string[]): boolean {
  const inSource = [...run.written].some(
    (written) => written === null || models.some((model) => isA(model, written) || isA(written, model)),
  );
  const all = [...tables, ...models.map(({ table }) => table)];
  return (
    inSource || evidence.series.some(({ first }) => verbOf(first) !== "SELECT" && all.includes(mainTable(first) ?? ""))
  );
}

function joinHazard({ access }: Change, source: Source, { catalog }: Evidence): string | null {
  if (access.row.loading.selectsAll && source.methods.has("select_related"))
    return "the queryset has a bare select_related(), and naming one relation would turn off the others";
  for (const { name, field, target } of pathOf(access)) {
    if (isConstant(fieldOption(field, "db_constraint"), "False"))
      return `${name} has no constraint, so a join could drop rows`;
    if (target && metaOption(target, "base_manager_name"))
      return `${target.name} has a base manager of its own, which a join would bypass`;
    if (target?.class?.extendsExternal(/Polymorphic/))
      return `${target.name} is polymorphic, and a join would give its base class`;
    if (target?.class && catalog.has(source.model.table) && !catalog.has(target.table))
      return `${target.name} may be in another database`;
  }
  return deferralHazard(access.row, pathOf(access), source, true);
}

function prefetchHazard({ access }: Change, source: Source): string | null {
  if (!access.row.many) return "each row is fetched on its own, so a prefetch would save nothing";
  return deferralHazard(access.row, pathOf(access), source, false);
}

function deferralHazard(last: Row, path: Row["path"], source: Source, joins: boolean): string | null {
  if (!source.methods.has("only") && !source.methods.has("defer")) return null;
  const reason = "only() or defer() leaves out the key of this relation";
  const { only, deferred } = last.loading;
  if (joins && !only && deferred.length === 0)
    return "the queryset is also used with only() or defer(), which a join could break";
  if (only?.names.length === 0) return reason;
  let row: Row = { ...last, model: source.model, path: [] };
  for (const relation of path) {
    if (relation.reverse ? joins && only !== null : relation.field.column !== null && isDeferred(row, relation.field))
      return reason;
    row = along(row, relation, true);
  }
  return null;
}

const CLASHING_CALL = /\.(only|defer|union|intersection|difference|select_for_update|iterator|extra)\(|\b(Prefetch)\(/;

/** A view's queryset also serves its other methods and its subclasses, which this request did not run. */
export function otherUseHazard(view: PythonClass, source: Source, run: Run, everywhere: boolean): string | null {
  const { codebase } = run;
  const modules = everywhere ? codebase.modulesWith(/./, new RegExp(`\\b${view.name}\\b`)) : [view.module];
  const heirs = modules
    .flatMap((module) => codebase.classesIn(module))
    .filter((other) => other !== view && other.lineage.includes(view));
  for (const type of [...view.lineage, ...heirs]) {
    for (const binding of type.bindings.values()) {
      const text = type.module.source(binding);
      const [, method, prefetch] = (/queryset\b|get_object\(/.test(text) && CLASHING_CALL.exec(text)) || [];
      const judged = method ? source.methods.has(method) : source.methods.has("prefetch_related");
      if ((method ?? prefetch) && !(judged && type.lineage.length <= view.lineage.length))
        return `${type.name} also uses the queryset with ${method ?? prefetch}()`;
    }
  }
  return null;
}
