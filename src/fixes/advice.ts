import type { Query } from "../evidence/sql/series.ts";
import type { Fix } from "../rules/finding.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import type { Model } from "../source/django/model.ts";
import type { Access } from "../source/flow/run.ts";
import { annotationFor, keptOrder, managerOf } from "./annotation.ts";
import type { Change } from "./change.ts";

export type Advice = Pick<Fix, "summary" | "snippet" | "whyNoPatch">;

const LOOP_MUST_CHANGE = "the loop itself has to change too";

function noun({ name }: Model): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase();
}

/** What happens, in the project's own names. */
export function describeAccesses(accesses: Access[], table: string | null): string {
  const { row, use, deferred, relation } = accesses[0] as Access;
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
  // A generic key has a loop for each table.
  const from = relation && !relation.target && table ? ` from ${table}` : "";
  return `${subject} ${deferred ? "deferred, and so loaded" : verb}${from} once per ${noun(row.model)}`;
}

/** For related rows that the recording shows to be queried, by code that reading did not come to. */
export function adviseUnseen({ access: { row, relation } }: Change): Advice & { effect: null } {
  const name = relation?.name;
  return {
    summary: `Prefetch ${name} with the ${row.model.name} rows, and have the loop read ${name}.all(): any other queryset goes past a prefetch.`,
    snippet: null,
    effect: null,
    whyNoPatch: `neither the source nor the SQL shows that the loop reads ${name}.all()`,
  };
}

/** For the changes that need the loop rewritten as well as the queryset. `feeder` fetched the rows. */
export function adviseRewrite({ kind, lookup, access }: Change, loop: Loop, feeder: Query | undefined): Advice {
  const { relation, use, row, narrowing } = access;
  const name = relation?.queryName ?? "rows";
  if (use === "bypassed") {
    return {
      summary: `Prefetch ${lookup}, and read ${relation?.name}.all() in the loop: values() and a filter() of its own go past a prefetch.`,
      snippet: `.prefetch_related("${lookup}")`,
      whyNoPatch: LOOP_MUST_CHANGE,
    };
  }
  if (kind === "filtered_prefetch") {
    const unordered = use === "first" && !narrowing.some((call) => call.startsWith(".order_by("));
    const rows = managerOf(access) + (narrowing.join("") + (unordered ? ".order_by(...)" : "") || ".all()");
    const read = use === "first" ? "pick the row from its to_attr" : "read its to_attr";
    return {
      summary: `Move the filter or order into a Prefetch, and ${read}: a prefetch of ${lookup} serves only all().`,
      snippet: `.prefetch_related(Prefetch("${lookup}", queryset=${rows}, to_attr="chosen_${name}"))`,
      whyNoPatch: LOOP_MUST_CHANGE,
    };
  }
  const { attribute, expression, groups } = annotationFor(access, loop, feeder);
  const order = groups ? keptOrder(row) : "";
  const why = order ? " Keep the order_by(): Django drops Meta.ordering once it groups." : "";
  return {
    summary: `Annotate the ${row.model.name} queryset, and read ${attribute} in the loop.${why}`,
    snippet: `.annotate(${attribute}=${expression})${order}`,
    whyNoPatch: LOOP_MUST_CHANGE,
  };
}
