import { mainTable } from "../evidence/sql/outline.ts";
import type { Query } from "../evidence/sql/series.ts";
import { textOf } from "../python/ast.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import { defaultManager, fieldOption, metaOption, type Relation } from "../source/django/model.ts";
import { reverse } from "../source/django/relations.ts";
import type { Access } from "../source/flow/run.ts";
import type { Row } from "../source/flow/values.ts";

export interface Annotation {
  attribute: string;
  expression: string;
  /** Whether it makes the outer query a grouped one. */
  groups: boolean;
}

const ONE_AGGREGATE = /\.a?aggregate\(\s*(?:\w+=)?(?:models\.)?(\w+)\(["'](\w+)["']\),?\s*\)/g;

/** What answers a count(), exists() or aggregate() on a relation for every row at once. `feeder` fetched the rows. */
export function annotationFor(access: Access, loop: Loop, feeder: Query | undefined): Annotation {
  const { relation, use, narrowing } = access;
  const name = relation?.queryName ?? "rows";
  const key = (relation && keyToward(relation)) ?? "...";
  const outer = (relation?.reverse && textOf(fieldOption(relation.field, "to_field"))) || "pk";
  const filters = narrowing.filter((call) => /^\.(?:filter|exclude|annotate|alias)\(/.test(call)).join("");
  const rows = `${managerOf(access)}.filter(${key}=OuterRef("${outer}"))${filters}`;
  if (use === "exists") return { attribute: `has_${name}`, expression: `Exists(${rows})`, groups: false };

  const [only, another] = (loop.origin.culprit?.code ?? "").matchAll(ONE_AGGREGATE);
  const [, aggregate, field] = use === "count" ? ["", "Count", "pk"] : (!another && only) || [];
  const attribute = `${name}_${aggregate?.toLowerCase() ?? "summary"}`;
  // Rows that another join repeats would spoil any other aggregate.
  const joined = use === "count" ? `Count("${name}", distinct=True)` : `${aggregate}("${name}__${field}")`;
  if ((use === "count" || /^M(?:in|ax)$/.test(aggregate ?? "")) && !filters && joinsPlainly(loop, feeder))
    return { attribute, expression: joined, groups: true };

  const distinct = narrowing.includes(".distinct()") && use === "count" ? ", distinct=True" : "";
  const value = `${aggregate ?? "<aggregate>"}("${field ?? "<field>"}"${distinct})`;
  const subquery = `Subquery(${rows}.order_by().values("${key}").annotate(n=${value}).values("n"))`;
  return { attribute, expression: aggregate === "Count" ? `Coalesce(${subquery}, 0)` : subquery, groups: false };
}

export function managerOf({ relation, manager }: Access): string {
  const model = relation?.target;
  return model ? `${model.name}.${manager ?? defaultManager(model)}` : "Model.objects";
}

/** The lookup from the related rows back to the row. */
function keyToward({ field, reverse: backwards }: Relation): string | undefined {
  return backwards ? field.name : reverse(field)?.queryName;
}

/** A join skips the filter of a default manager, shares the outer query's joins, and repeats the rows that it sums. */
function joinsPlainly({ first }: Loop, feeder: Query | undefined): boolean {
  if (!feeder || / AND /.test(first.shape) || / GROUP BY |^SELECT DISTINCT ON| OVER \(/.test(feeder.shape))
    return false;
  const tables = [mainTable(first), ...Array.from(first.shape.matchAll(/ JOIN ["`](\w+)/g), ([, table]) => table)];
  return !tables.some((table) => new RegExp(` JOIN ["\`]${table?.replace(/\W/g, ".")}["\`]`).test(feeder.shape));
}

/** The call that restates Meta.ordering, which Django leaves out of a grouped query; "" when none is needed. */
export function keptOrder({ model, queryset, path }: Row): string {
  const ordering = metaOption(model, "ordering");
  if (!ordering || (path.length === 0 && queryset?.methods.has("order_by"))) return "";
  const names = ordering.is === "sequence" ? ordering.items.map(textOf) : [null];
  if (names.includes(null)) return `.order_by(*${model.name}._meta.ordering)`;
  return names.length > 0 ? `.order_by(${names.map((name) => `"${name}"`).join(", ")})` : "";
}
