import { isA, metaOption } from "../django/model.ts";
import { itemOf } from "./iterate.ts";
import { spellNarrowing } from "./narrowing.ts";
import { baseQueryset, derive, fetchRows } from "./querysets.ts";
import { prefixed, relationToward } from "./rows.ts";
import type { Run, Use } from "./run.ts";
import {
  ANY_MODEL,
  type Arguments,
  constant,
  dictOf,
  each,
  isNone,
  type Link,
  type Loading,
  listOf,
  type Mark,
  optionsOf,
  type Rows,
  textIn,
  textsIn,
  tupleOf,
  UNKNOWN,
  type Value,
} from "./values.ts";

const NARROWS =
  /^(?:filter|exclude|order_by|reverse|distinct|annotate|alias|extra|none|using|select_for_update|union|intersection|difference)$/;
const LOADS = /^(?:select_related|prefetch_related|only|defer)$/;
const WRITES =
  /^a?(?:create|get_or_create|update_or_create|bulk_create|bulk_update|update|delete|add|remove|set|clear)$/;
/** Silk records the other writes, so the recording says whether they happened. */
const INSERTS = /^a?(?:create|get_or_create|update_or_create|bulk_create|add|set)$/;
const QUESTIONS: [RegExp, Use][] = [
  [/^a?count$/, "count"],
  [/^a?(?:exists|contains)$/, "exists"],
  [/^a?aggregate$/, "aggregate"],
  [/^(?:values|values_list|dates|datetimes)$/, "bypassed"],
];

/** A method that Django gives to managers and querysets. */
export function callQuerysetMethod(run: Run, receiver: Rows, name: string, args: Arguments): Value {
  const isOpen =
    name === "select_related" && args.written?.node.args.some(({ spread }) => spread) && !args.positional.some(textIn);
  const called = [
    name,
    ...(isNone(args.positional[0]) ? [`${name}(None)`] : []),
    ...(isOpen ? ["select_related(*)"] : []),
  ];
  noteMethods(receiver, called);
  if (name === "only" || name === "defer") receiver.queryset.partialLoads.push({ method: name, names: allNames(args) });
  if (INSERTS.test(name)) run.wrote(receiver.model === ANY_MODEL ? null : receiver.model);
  // A queryset among the arguments is a subquery.
  for (const { value } of args.written?.node.args ?? []) run.built.delete(value);
  for (const [lookup, value] of args.named)
    if (lookup.endsWith("__in") && value.is === "rows")
      for (const [end, built] of run.built) if (built.includes(value)) run.built.delete(end);
  if (/^(?:union|intersection|difference)$/.test(name))
    for (const other of args.positional.flatMap(optionsOf)) if (other.is === "rows") noteMethods(other, [name]);
  for (const value of args.positional)
    if (value.is === "prefetch" && value.rows && !value.attribute) receiver.queryset.customPrefetches.add(value.lookup);
  return each(baseQueryset(run, receiver), (rows) =>
    rows.is === "rows"
      ? apply(
          run,
          derive(rows, { loading: { ...rows.loading, called: [...rows.loading.called, ...called] } }),
          name,
          args,
        )
      : UNKNOWN,
  );
}

function allNames({ positional }: Arguments): string[] | null {
  const options = positional.flatMap(optionsOf);
  return options.length > 0 && options.every(({ is }) => is === "constant") ? options.flatMap(textsIn) : null;
}

function noteMethods({ queryset, loading }: Rows, names: string[]): void {
  for (const { methods } of [queryset, ...loading.trail]) for (const name of names) methods?.add(name);
}

function apply(run: Run, rows: Rows, name: string, args: Arguments): Value {
  const narrowed = derive(rows, {
    link: rows.link ? narrow(rows.link, name, args) : linkByFilter(run, rows, name, args),
  });
  if (name === "all" || name === "get_queryset") return rows;
  if (NARROWS.test(name)) {
    const kept = rows.loading.marks.filter(({ is }) => is !== "order" || !/^(?:order_by|reverse)$/.test(name));
    return derive(narrowed, { loading: { ...rows.loading, marks: [...kept, ...marksOf(name, args)] } });
  }
  if (LOADS.test(name)) return derive(narrowed, { loading: load(rows.loading, name, args) });
  if (/^a?iterator$/.test(name)) return listOf(fetchRows(run, narrowed, "all"));
  if (/^a?in_bulk$/.test(name)) return { ...dictOf(), rest: [fetchRows(run, narrowed, "all")] };
  // With no order of its own, first() orders by the key, and that is a new query.
  if (/^a?first$/.test(name) && metaOption(rows.model, "ordering")) return fetchRows(run, rows, "first");
  if (/^a?(?:get|first|last|earliest|latest)$/.test(name)) return fetchRows(run, narrowed, "first");
  if (/_or_create$/.test(name)) return tupleOf(fetchRows(run, narrowed, "first"), UNKNOWN);
  const question = QUESTIONS.find(([pattern]) => pattern.test(name))?.[1];
  if (question) fetchRows(run, rows, question);
  if (question || WRITES.test(name) || name === "explain") return UNKNOWN;
  // Most likely a method that a package adds, and that gives a queryset again.
  rows.queryset.unread.push(`${name}()`);
  return narrowed;
}

function narrow(link: Link, method: string, args: Arguments): Link {
  const added = NARROWS.test(method) ? spellNarrowing(method, args) : [];
  return { ...link, narrowed: true, byFilterAlone: false, narrowing: [...link.narrowing, ...added] };
}

/** `Review.objects.filter(book=book)` asks what `book.reviews` would. */
function linkByFilter(run: Run, { model, loading }: Rows, method: string, args: Arguments): Link | null {
  if (!/^(?:filter|a?get)$/.test(method)) return null;
  const { named, positional } = args;
  const earlier = loading.marks.some(({ is }) => is !== "order" && is !== "annotation") ? [".filter(...)"] : [];
  const byFilterAlone = method === "filter" && named.size + positional.length === 1 && loading.marks.length === 0;
  for (const [name, value] of named) {
    const field = model.fields.get(name);
    const relation = value.is === "row" ? relationToward(run, field) : null;
    const target = field && relation && run.models.targetOf(field);
    if (value.is === "row" && relation && target && isA(value.model, target))
      return {
        row: value,
        relation,
        narrowed: true,
        byFilter: true,
        byFilterAlone,
        narrowing: [...earlier, ...spellNarrowing("filter", args, name)],
      };
  }
  return null;
}

function marksOf(method: string, { positional, named, written }: Arguments): Mark[] {
  if (method === "none") return [{ is: "none", lookup: "", value: UNKNOWN }];
  if (method === "annotate") return [...named.keys()].map((lookup) => ({ is: "annotation", lookup, value: UNKNOWN }));
  if (method === "order_by")
    return positional.flatMap((value) =>
      textsIn(value).map(
        (lookup): Mark => ({ is: "order", lookup, value: UNKNOWN, optional: value.is !== "constant" }),
      ),
    );
  if (method !== "filter" && method !== "exclude") return [];
  // What an unpacked dict holds may have been put there under an `if`. A Q() may be one side of an "or".
  const isSpelled = (lookup: string): boolean => written?.node.args.some(({ name }) => name === lookup) ?? true;
  const inQ = written
    ? Array.from(
        written.scope.module.source({ from: written.node.callee.to, to: written.node.to }).matchAll(/\bQ\(\s*(\w+)=/g),
        ([, lookup = ""]) => lookup,
      )
    : [];
  return [
    ...[...named].map(([lookup, value]): Mark => ({ is: method, lookup, value, optional: !isSpelled(lookup) })),
    ...inQ.map((lookup): Mark => ({ is: method, lookup, value: UNKNOWN, optional: true })),
  ];
}

function load(loading: Loading, method: string, { positional, written }: Arguments): Loading {
  const names = positional.flatMap((value) => textIn(value) ?? []);
  const clears = isNone(positional[0]);
  switch (method) {
    case "select_related":
      return {
        ...loading,
        selected: clears ? [] : [...loading.selected, ...names],
        selectsAll: !clears && (loading.selectsAll || positional.length === 0),
      };
    case "only":
      return { ...loading, only: { names, written } };
    case "defer":
      return clears
        ? { ...loading, only: null, deferred: [] }
        : { ...loading, deferred: [...loading.deferred, ...names.map((name) => ({ name, written }))] };
    default: {
      const prefetched = new Map(clears ? [] : loading.prefetched);
      for (const value of positional) {
        const { lookup, attribute, rows } =
          value.is === "prefetch" ? value : { lookup: textIn(value) ?? "?", attribute: null, rows: null };
        const steps = lookup.split("__");
        if (!clears)
          prefetched.set([...steps.slice(0, -1), attribute ?? steps.at(-1)].join("__"), {
            relation: steps.at(-1) ?? "",
            rows,
          });
      }
      return { ...loading, prefetched };
    }
  }
}

export function newPrefetch({ positional, named }: Arguments): Value {
  const rows =
    optionsOf(named.get("queryset") ?? positional[1] ?? constant(null)).find((option) => option.is === "rows") ?? null;
  if (rows) rows.queryset.inPrefetch = true;
  return {
    is: "prefetch",
    lookup: textIn(named.get("lookup") ?? positional[0]) ?? "?",
    attribute: textIn(named.get("to_attr") ?? positional[2]),
    rows,
  };
}

/** `prefetch_related_objects(rows, Prefetch(...))` skips a relation that is loaded already. */
export function prefetchLater(run: Run, { positional: [rows = UNKNOWN, ...lookups] }: Arguments): Value {
  for (const row of optionsOf(itemOf(run, rows)))
    for (const value of lookups.flatMap(optionsOf))
      if (row.is === "row" && value.is === "prefetch" && value.rows && !value.attribute)
        row.queryset?.customPrefetches.add(prefixed(row, value.lookup));
  return UNKNOWN;
}
