import { fieldOption, isA, type Model, metaOption } from "../project/django/model.ts";
import { throughTable } from "../project/django/relations.ts";
import { along, isDeferred } from "../project/flow/rows.ts";
import type { Access, Run } from "../project/flow/run.ts";
import { lookupOf, type Row, type Source } from "../project/flow/values.ts";
import { isConstant } from "../python/ast.ts";
import type { Evidence } from "../rules/evidence.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import { mainTable, verbOf } from "../sql/outline.ts";
import { type Change, pathOf, startsWithLookup } from "./change.ts";
import type { Detour } from "./detour.ts";

export interface Hazard {
  reason: string;
  /** Absent when the change may well be right, and reading cannot show it. */
  detour?: Detour;
}

const COMBINES = { union: "prefetch-list", intersection: "prefetch-list", difference: "prefetch-list" } as const;
/** The methods that fail, or mean something else, once the queryset joins or prefetches. */
const CLASHES: Record<"select_related" | "prefetch_related", Record<string, Detour>> = {
  select_related: {
    ...COMBINES,
    "select_related(None)": "prefetch",
    select_for_update: "prefetch",
    extra: "prefetch",
    raw: "prefetch",
  },
  prefetch_related: {
    ...COMBINES,
    "prefetch_related(None)": "prefetch-list",
    iterator: "chunks",
    aiterator: "chunks",
    raw: "prefetch-list",
  },
};

/** Why this change might alter what the request does, or not work; null when nothing that was read says so. */
export function hazardOf(change: Change, source: Source, run: Run, evidence: Evidence): Hazard | null {
  if (change.kind === "undefer")
    return writes(run, evidence, [change.access.row.model], [])
      ? { reason: "the rows are saved, and save() writes only the fields that were loaded" }
      : unreadCode(source, run);
  return (
    clash(change, source) ??
    staleness(change, source, run, evidence) ??
    (change.kind === "select_related" ? joinHazard(change, source, evidence) : prefetchHazard(change, source)) ??
    unreadCode(source, run)
  );
}

export function recursionHazard({ access }: Change, loop: Loop): Hazard | null {
  const functions = access.sites.map((site) => `${site.file} ${site.function}`);
  const toItself = access.relation?.target === access.row.model;
  const climbs = toItself && (access.inWhile || loop.queries.some(({ stack }) => stack !== loop.first.stack));
  return climbs || new Set(functions).size < functions.length
    ? {
        reason: "the walk is recursive, and a lookup reaches only a fixed depth",
        detour: access.relation ? "walk" : undefined,
      }
    : null;
}

function unreadCode({ unread: [name] }: Source, run: Run): Hazard | null {
  if (!run.complete) return { reason: "the code behind this request is too large to follow to its end" };
  return name ? { reason: `the queryset passes through ${name}, whose source was not found in the project` } : null;
}

function clash({ kind, access }: Change, { methods, customPrefetches }: Source): Hazard | null {
  if (methods.has("refresh_from_db"))
    return { reason: "refresh_from_db() drops what was loaded with a row", detour: "rewrite" };
  if (kind === "prefetch_related" && methods.has("__dict__"))
    return { reason: "the rows' __dict__ is read, and a prefetch adds to it" };
  if (kind === "select_related" && methods.has("select_related(*)"))
    return {
      reason: "select_related() may be given no names, and naming one relation would turn off the others",
      detour: "prefetch",
    };
  const clashes = Object.entries(CLASHES[kind === "select_related" ? kind : "prefetch_related"]);
  const [method, detour] = clashes.find(([name]) => methods.has(name)) ?? [];
  if (method?.endsWith(")")) return { reason: `a later ${method} would undo it`, detour };
  if (method) return { reason: `the queryset is used with ${method}(), which ${kind}() would break or change`, detour };
  const custom = [...customPrefetches].find((lookup) => startsWithLookup(lookupOf(pathOf(access)), lookup));
  return custom ? { reason: `${custom} has a Prefetch with a queryset of its own`, detour: "rewrite" } : null;
}

/** Rows that are loaded early do not see what is written later. */
function staleness({ kind, access }: Change, source: Source, run: Run, evidence: Evidence): Hazard | null {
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
    return {
      reason: "the request also writes to the related rows, and rows that are loaded early would not see that",
      detour: "write-first",
    };
  }
  const keys = path.flatMap(({ name }) => [name, `${name}_id`]);
  if (run.changed.some(({ row, name }) => row.source === source && (name === null || keys.includes(name))))
    return {
      reason: "the key is changed before the relation is read, so the early load would be of another row",
      detour: "write-first",
    };
  const changed = run.changed.filter(({ row }) => kind === "prefetch_related" && row.source === source);
  if (changed.some(({ row }) => row.path.some(({ toMany }) => !toMany)))
    return {
      reason: "the related objects are changed in the loop, and a prefetch would share one object between rows",
    };
  const lookup = lookupOf(path);
  const reads = run.accesses.filter((other) => other.row.source === source && lookupOf(pathOf(other)) === lookup);
  return reads.length > 1 && changed.some(({ row }) => startsWithLookup(lookupOf(row.path), lookup))
    ? {
        reason: "the related objects are changed and then read anew, and a prefetch would keep the changes",
        detour: "rewrite",
      }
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

function joinHazard({ access }: Change, source: Source, evidence: Evidence): Hazard | null {
  const reason = whyNoJoin(access, source, evidence);
  return reason ? { reason, detour: "prefetch" } : deferralHazard(access.row, pathOf(access), source, true);
}

function whyNoJoin(access: Access, source: Source, { catalog }: Evidence): string | null {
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
  return null;
}

function prefetchHazard({ access }: Change, source: Source): Hazard | null {
  if (!access.row.many)
    return { reason: "each row is fetched on its own, so a prefetch would save nothing", detour: "rewrite" };
  return deferralHazard(access.row, pathOf(access), source, false);
}

function deferralHazard(last: Row, path: Row["path"], source: Source, joins: boolean): Hazard | null {
  if (!source.methods.has("only") && !source.methods.has("defer")) return null;
  const keyLeftOut: Hazard = { reason: "only() or defer() leaves out the key of this relation", detour: "load-key" };
  const { only, deferred } = last.loading;
  if (joins && !only && deferred.length === 0)
    return { reason: "the queryset is also used with only() or defer(), which a join could break", detour: "load-key" };
  if (only?.names.length === 0) return keyLeftOut;
  let row: Row = { ...last, model: source.model, path: [] };
  for (const relation of path) {
    if (relation.reverse ? joins && only !== null : relation.field.column !== null && isDeferred(row, relation.field))
      return keyLeftOut;
    row = along(row, relation, true);
  }
  return null;
}
