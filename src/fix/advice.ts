import type { Model } from "../project/django/model.ts";
import type { Access } from "../project/flow/run.ts";
import type { Fix } from "../rules/finding.ts";
import type { Names } from "../rules/indexes/advice.ts";
import { keyColumns } from "../rules/loops/feeder.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import { mainTable, verbOf } from "../sql/outline.ts";
import { annotationFor, keptOrder } from "./annotation.ts";
import type { Change } from "./change.ts";

export type Advice = Pick<Fix, "summary" | "snippet" | "whyNoPatch">;

const LOOP_MUST_CHANGE = "the loop itself has to change too";

function noun({ name }: Model): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase();
}

/** What happens, in the project's own names. */
export function describeAccesses(accesses: Access[]): string {
  const { row, use, deferred } = accesses[0] as Access;
  const names = [
    ...new Set(accesses.map((access) => `${access.row.model.name}.${(access.relation ?? access.deferred).name}`)),
  ];
  const subject = `${names.join(" and ")} ${names.length > 1 ? "are" : "is"}`;
  const verb = {
    object: "loaded",
    all: "loaded",
    bypassed: "queried",
    narrowed: "filtered or ordered",
    first: "asked for one row",
    count: "counted",
    exists: "checked with exists()",
    aggregate: "aggregated",
  }[use];
  return `${subject} ${deferred ? "deferred, and so loaded" : verb} once per ${noun(row.model)}`;
}

/** For the changes that need the loop rewritten as well as the queryset. `code` is the recorded line. */
export function adviseRewrite({ kind, lookup, access }: Change, code: string): Advice {
  const { relation, use, row } = access;
  const target = relation?.target?.name ?? "Model";
  const name = relation?.queryName ?? "rows";
  if (use === "bypassed") {
    return {
      summary: `Prefetch ${lookup}, and read ${relation?.name}.all() in the loop: values() and a filter() of its own go past a prefetch.`,
      snippet: `.prefetch_related("${lookup}")`,
      whyNoPatch: LOOP_MUST_CHANGE,
    };
  }
  if (kind === "filtered_prefetch") {
    return {
      summary: `Move the filter or order into a Prefetch, and read its to_attr: a prefetch of ${lookup} serves only all().`,
      snippet: `.prefetch_related(Prefetch("${lookup}", queryset=${target}.objects.filter(...), to_attr="chosen_${name}"))`,
      whyNoPatch: LOOP_MUST_CHANGE,
    };
  }
  const { attribute, expression } = annotationFor(access, code);
  const order = use === "exists" ? "" : keptOrder(row);
  const why = order ? " Keep the order_by(): Django drops Meta.ordering once it groups." : "";
  return {
    summary: `Annotate the ${row.model.name} queryset, and read ${attribute} in the loop.${why}`,
    snippet: `.annotate(${attribute}=${expression})${order}`,
    whyNoPatch: LOOP_MUST_CHANGE,
  };
}

/** For a loop that follows no relation: a lookup by value, a write, or the same query again. */
export function adviseLoop(loop: Loop, names: Names): Omit<Advice, "summary"> {
  const table = mainTable(loop.first) ?? "";
  const model = names.model(table);
  const field = (column: string): string => names.field(table, column) ?? column;
  const [key, ...otherKeys] = keyColumns(loop)
    .filter((column) => column.table === table)
    .map(({ name }) => field(name));
  if (loop.kind === "same-read")
    return { snippet: null, whyNoPatch: "only you know for how long the result stays valid" };
  if (loop.kind === "write") {
    const set = loop.roles
      .filter(({ slot }) => slot.clause === "SET")
      .flatMap(({ slot }) => (slot.column ? [`"${field(slot.column.name)}"`] : []));
    const wholeRow = loop.origin.cause.trigger === "save" && set.length > 3;
    const call =
      verbOf(loop.first) === "DELETE"
        ? `filter(${key ?? "pk"}__in=keys).delete()`
        : `bulk_update(rows, [${wholeRow || set.length === 0 ? "<the changed fields>" : set.join(", ")}])`;
    return {
      snippet: model && `${model}.objects.${call}`,
      whyNoPatch: "a bulk write skips the model's own methods and signals",
    };
  }
  const byKey =
    key && otherKeys.length === 0
      ? loop.origin.cause.trigger === "get"
        ? `by_key = {row.${key}: row for row in ${model}.objects.filter(${key}__in=keys)}`
        : `${model}.objects.filter(${key}__in=keys)`
      : null;
  return { snippet: model && byKey, whyNoPatch: "the loop itself has to change" };
}
