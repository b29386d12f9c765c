import type { Evidence } from "../evidence/evidence.ts";
import { mainTable, verbOf } from "../evidence/sql/outline.ts";
import { isConstant } from "../python/ast.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import { fieldOption, isA, type Model, metaOption } from "../source/django/model.ts";
import { throughTable } from "../source/django/relations.ts";
import { along, isDeferred } from "../source/flow/rows.ts";
import type { Access, Run } from "../source/flow/run.ts";
import { lookupOf, type Queryset, type Row } from "../source/flow/values.ts";
import { type Change, pathOf, startsWithLookup } from "./change.ts";
import type { Workaround } from "./workaround.ts";

export interface Hazard {
  reason: string;
  /** Absent when the change may well be right, and reading cannot show it. */
  workaround?: Workaround;
}

const COMBINES = { union: "prefetch-list", intersection: "prefetch-list", difference: "prefetch-list" } as const;
/** The methods that fail, or mean something else, once the queryset joins or prefetches. */
const CLASHES: Record<"select_related" | "prefetch_related", Record<string, Workaround>> = {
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
export function hazardOf(change: Change, queryset: Queryset, run: Run, evidence: Evidence): Hazard | null {
  if (change.kind === "undefer")
    return writes(run, evidence, [change.access.row.model], [])
      ? { reason: "the rows are saved, and save() writes only the fields that were loaded" }
      : unreadCode(queryset, run);
  return (
    clash(change, queryset) ??
    staleness(change, queryset, run, evidence) ??
    (change.kind === "select_related" ? joinHazard(change, queryset, evidence) : prefetchHazard(change, queryset)) ??
    unreadCode(queryset, run)
  );
}

export function recursionHazard({ access }: Change, loop: Loop): Hazard | null {
  const functions = access.sites.map((site) => `${site.file} ${site.function}`);
  const toItself = access.relation?.target === access.row.model;
  const climbs = toItself && (access.inWhile || loop.queries.some(({ stack }) => stack !== loop.first.stack));
  return climbs || new Set(functions).size < functions.length
    ? {
        reason: "the walk is recursive, and a lookup reaches only a fixed depth",
        workaround: access.relation ? "walk" : undefined,
      }
    : null;
}

function unreadCode({ unread: [name] }: Queryset, run: Run): Hazard | null {
  if (!run.complete) return { reason: "the code behind this request is too large to follow to its end" };
  return name ? { reason: `the queryset passes through ${name}, whose source was not found in the project` } : null;
}

function clash({ kind, access }: Change, { methods, customPrefetches }: Queryset): Hazard | null {
  if (methods.has("refresh_from_db"))
    return { reason: "refresh_from_db() drops what was loaded with a row", workaround: "rewrite" };
  if (kind === "prefetch_related" && methods.has("__dict__"))
    return { reason: "the rows' __dict__ is read, and a prefetch adds to it" };
  if (kind === "select_related" && methods.has("select_related(*)"))
    return {
      reason: "select_related() may be given no names, and naming one relation would turn off the others",
      workaround: "prefetch",
    };
  const clashes = Object.entries(CLASHES[kind === "select_related" ? kind : "prefetch_related"]);
  const [method, workaround] = clashes.find(([name]) => methods.has(name)) ?? [];
  if (method?.endsWith(")")) return { reason: `a later ${method} would undo it`, workaround };
  if (method)
    return { reason: `the queryset is used with ${method}(), which ${kind}() would break or change`, workaround };
  const custom = [...customPrefetches].find((lookup) => startsWithLookup(lookupOf(pathOf(access)), lookup));
  return custom ? { reason: `${custom} has a Prefetch with a queryset of its own`, workaround: "rewrite" } : null;
}

/** Rows that are loaded early do not see what is written later. */
function staleness({ kind, access }: Change, queryset: Queryset, run: Run, evidence: Evidence): Hazard | null {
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
      workaround: "write-first",
    };
  }
  const keys = path.flatMap(({ name }) => [name, `${name}_id`]);
  if (run.changed.some(({ row, name }) => row.queryset === queryset && (name === null || keys.includes(name))))
    return {
      reason: "the key is changed before the relation is read, so the early load would be of another row",
      workaround: "write-first",
    };
  const changed = run.changed.filter(({ row }) => kind === "prefetch_related" && row.queryset === queryset);
  if (changed.some(({ row }) => row.path.some(({ toMany }) => !toMany)))
    return {
      reason: "the related objects are changed in the loop, and a prefetch would share one object between rows",
    };
  const lookup = lookupOf(path);
  const reads = run.accesses.filter((other) => other.row.queryset === queryset && lookupOf(pathOf(other)) === lookup);
  return reads.length > 1 && changed.some(({ row }) => startsWithLookup(lookupOf(row.path), lookup))
    ? {
        reason: "the related objects are changed and then read anew, and a prefetch would keep the changes",
        workaround: "rewrite",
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

function joinHazard({ access }: Change, queryset: Queryset, evidence: Evidence): Hazard | null {
  const reason = whyNoJoin(access, queryset, evidence);
  return reason ? { reason, workaround: "prefetch" } : deferralHazard(access.row, pathOf(access), queryset, true);
}

function whyNoJoin(access: Access, queryset: Queryset, { catalog }: Evidence): string | null {
  if (access.row.loading.selectsAll && queryset.methods.has("select_related"))
    return "the queryset has a bare select_related(), and naming one relation would turn off the others";
  for (const { name, field, target } of pathOf(access)) {
    if (isConstant(fieldOption(field, "db_constraint"), "False"))
      return `${name} has no constraint, so a join could drop rows`;
    if (target && metaOption(target, "base_manager_name"))
      return `${target.name} has a base manager of its own, which a join would bypass`;
    if (target?.class?.extendsExternal(/Polymorphic/))
      return `${target.name} is polymorphic, and a join would give its base class`;
    if (target?.class && catalog.has(queryset.model.table) && !catalog.has(target.table))
      return `${target.name} may be in another database`;
  }
  return null;
}

function prefetchHazard({ access }: Change, queryset: Queryset): Hazard | null {
  if (!access.row.many)
    return { reason: "each row is fetched on its own, so a prefetch would save nothing", workaround: "rewrite" };
  return deferralHazard(access.row, pathOf(access), queryset, false);
}

function deferralHazard(last: Row, path: Row["path"], queryset: Queryset, joins: boolean): Hazard | null {
  if (!queryset.methods.has("only") && !queryset.methods.has("defer")) return null;
  const keyLeftOut: Hazard = {
    reason: "only() or defer() leaves out the key of this relation",
    workaround: "load-key",
  };
  const { only, deferred } = last.loading;
  if (joins && !only && deferred.length === 0)
    return {
      reason: "the queryset is also used with only() or defer(), which a join could break",
      workaround: "load-key",
    };
  if (only?.names.length === 0) return keyLeftOut;
  let row: Row = { ...last, model: queryset.model, path: [] };
  for (const relation of path) {
    if (relation.reverse ? joins && only !== null : relation.field.column !== null && isDeferred(row, relation.field))
      return keyLeftOut;
    row = along(row, relation, true);
  }
  return null;
}
