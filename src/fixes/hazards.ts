import type { Evidence, Origin } from "../evidence/evidence.ts";
import { clausesOf } from "../evidence/sql/clauses.ts";
import { mainTable } from "../evidence/sql/outline.ts";
import type { Series } from "../evidence/sql/series.ts";
import type { ClassifiedFrame } from "../evidence/stack/origin.ts";
import { isConstant } from "../python/ast.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import { fieldOption, metaOption, type Relation } from "../source/django/model.ts";
import { along, isDeferred } from "../source/flow/rows.ts";
import type { Access, Run } from "../source/flow/run.ts";
import { lookupOf, type Queryset, type Row } from "../source/flow/values.ts";
import { fetchedBy } from "../source/trace/fetched.ts";
import type { Traced } from "../source/trace/tracer.ts";
import { type Change, pathOf, startsWithLookup } from "./change.ts";
import { genericKeyHazard } from "./generic-key.ts";
import { peersHazard } from "./peers.ts";
import { savesRows, staleness } from "./staleness.ts";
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

/** A change at one place. `methods` are those that the queryset meets on its way through there. */
export interface Attempt {
  change: Change<Traced>;
  queryset: Queryset;
  methods: Set<string>;
  /** Whether the rows have been fetched by then, so that how they were is no matter. */
  isFetched: boolean;
  loop: Loop;
  run: Run;
  evidence: Evidence;
}

/** Why this change might alter what the request does, or not work; null when nothing says so. */
export function hazardOf(attempt: Attempt): Hazard | null {
  const { change, queryset, evidence } = attempt;
  if (change.kind === "undefer") return savesRows(attempt) ?? unreadCode(attempt);
  const methods = new Set([
    ...attempt.methods,
    ...(change.access.fetch && !attempt.isFetched ? methodsBehind(change.access.fetch, evidence) : []),
  ]);
  return (
    clash(change, queryset, methods) ??
    staleness(attempt) ??
    peersHazard(attempt) ??
    (change.kind === "select_related"
      ? joinHazard(change, queryset, methods, evidence)
      : (genericKeyHazard(change, attempt.run, evidence) ?? prefetchHazard(change, queryset, methods))) ??
    (attempt.isFetched ? null : unreadCode(attempt))
  );
}

export function recursionHazard({ access }: Change, loop: Loop, evidence: Evidence): Hazard | null {
  const path = pathOf(access);
  const toItself = access.relation?.target === access.row.model;
  // A serializer or a template that includes itself leaves no line of the project on the stack.
  const deepens = !loop.origin.culprit && loop.queries.some(({ stack }) => stack !== loop.first.stack);
  const functions = access.sites.map((site) => `${site.file} ${site.function}`);
  const callsItself =
    new Set(functions).size < functions.length &&
    (toItself || new Set(path.map(({ field }) => field)).size < path.length);
  return callsItself || (toItself && (access.inWhile || deepens || isNested(loop, evidence)))
    ? {
        reason: "the walk is recursive, and a lookup reaches only a fixed depth",
        workaround: access.relation ? "walk" : undefined,
      }
    : null;
}

/** Whether the function that ran a query is further out on its stack too, or some line is there more often at times. */
function isNested({ queries }: Loop, evidence: Evidence): boolean {
  const origins = [...new Map(queries.map((query) => [query.stack, query])).values()].map((query) =>
    evidence.originOf(query),
  );
  const ownFrames = ({ frames }: Origin): ClassifiedFrame[] =>
    frames.filter((frame) => frame.kind === "project" && !frame.passThrough);
  const isCalledAgain = (origin: Origin): boolean =>
    ownFrames(origin).some(
      (frame) =>
        frame !== origin.culprit && frame.file === origin.culprit?.file && frame.function === origin.culprit.function,
    );
  const repeats = origins
    .map(ownFrames)
    .map((own) => own.length - new Set(own.map(({ file, line }) => `${file}:${line}`)).size);
  return origins.some(isCalledAgain) || new Set(repeats).size > 1;
}

/** What a query shows to have been called, read or not. */
function methodsBehind({ first }: Series, evidence: Evidence): string[] {
  const { combines, locks } = clausesOf(first);
  const streams = evidence
    .originOf(first)
    .frames.some((frame) => frame.module === "django/db/models/query.py" && frame.function === "_iterator");
  return [...(combines ? ["union"] : []), ...(locks ? ["select_for_update"] : []), ...(streams ? ["iterator"] : [])];
}

/** The SQL shows what unread code did to the queryset in this request. A filter backend may do otherwise in the next. */
function unreadCode({ change, queryset: { unread, unreadFilter, model }, run, evidence }: Attempt): Hazard | null {
  const { fetch, row } = change.access;
  if (row.queryset?.isStored)
    return { reason: "the rows are put in a cache, and what is loaded with them would grow stale there" };
  if (unreadFilter && change.kind === "select_related")
    return {
      reason: `the queryset passes through ${unreadFilter}, which was not read and may call only()`,
      workaround: "prefetch",
    };
  const [name] = unread;
  if (!name && run.complete) return null;
  const columns = fetch && fetchedBy(fetch.first, run.models)[0]?.columns;
  const isWhole = [...model.fields.values()].every(
    (field) => field.column === null || columns?.has(field.column) || (row.path.length === 0 && isDeferred(row, field)),
  );
  const isUsedPlainly = evidence.series.every(
    (other) => mainTable(other.first) !== model.table || methodsBehind(other, evidence).length === 0,
  );
  if (isWhole && isUsedPlainly && columns && change.kind !== "undefer") return null;
  return {
    reason: name
      ? `the queryset passes through ${name}, which was not read`
      : "silk-inspect reached its limit on how much code it reads for one request",
    // That code may fetch the rows again, as their child models. A prefetch is made on the rows that it gives.
    ...(name && change.kind === "select_related" && { workaround: "prefetch" }),
  };
}

function clash(
  { kind, access }: Change,
  { methods: ofAll, customPrefetches }: Queryset,
  methods: Set<string>,
): Hazard | null {
  if (ofAll.has("refresh_from_db"))
    return { reason: "refresh_from_db() drops what was loaded with a row", workaround: "rewrite" };
  if (kind === "prefetch_related" && ofAll.has("__dict__"))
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

function joinHazard({ access }: Change, queryset: Queryset, methods: Set<string>, evidence: Evidence): Hazard | null {
  const reason = whyNoJoin(access, queryset, evidence);
  return reason
    ? { reason, workaround: "prefetch" }
    : deferralHazard(access.row, pathOf(access), queryset, methods, true);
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

function prefetchHazard({ access }: Change, queryset: Queryset, methods: Set<string>): Hazard | null {
  if (!access.row.many)
    return { reason: "each row is fetched on its own, so a prefetch would save nothing", workaround: "rewrite" };
  return deferralHazard(access.row, pathOf(access), queryset, methods, false);
}

function deferralHazard(
  last: Row,
  path: Row["path"],
  queryset: Queryset,
  methods: Set<string>,
  joins: boolean,
): Hazard | null {
  if (!methods.has("only") && !methods.has("defer")) return null;
  const [first] = path;
  // A prefetch of a reverse relation needs no key but the row's own.
  const workaround = joins && first?.reverse ? "prefetch" : "load-key";
  const keyLeftOut: Hazard = { reason: "only() or defer() leaves out the key of this relation", workaround };
  const { only, deferred } = last.loading;
  // Where the key is left out, a join raises and a prefetch loads it row by row.
  if (
    !only &&
    deferred.length === 0 &&
    first &&
    (joins || (first.field.column && !first.reverse)) &&
    mayLeaveOut(queryset, first)
  )
    return {
      reason: "the queryset is also used with only() or defer(), which may leave out the key of this relation",
      workaround,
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

function mayLeaveOut({ partialLoads }: Queryset, { name }: Relation): boolean {
  const isKey = (given: string): boolean => startsWithLookup(given, name) || given === `${name}_id`;
  return partialLoads.some(({ method, names }) => method === "only" || !names || names.some(isKey));
}
