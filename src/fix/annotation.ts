import { metaOption } from "../project/django/model.ts";
import type { Access } from "../project/flow/run.ts";
import type { Row } from "../project/flow/values.ts";
import { textOf } from "../python/ast.ts";

const ONE_AGGREGATE = /\.a?aggregate\(\s*(?:\w+=)?(?:models\.)?(\w+)\(["'](\w+)["']\),?\s*\)/g;

/** What answers a count(), exists() or aggregate() on a relation for every row at once. */
export function annotationFor({ relation, use }: Access, code: string): { attribute: string; expression: string } {
  const name = relation?.queryName ?? "rows";
  if (use === "count") return { attribute: `${name}_count`, expression: `Count("${name}", distinct=True)` };
  if (use === "exists") {
    const key = relation?.reverse ? relation.field.name : "...";
    const rows = `${relation?.target?.name ?? "Model"}.objects.filter(${key}=OuterRef("pk"))`;
    return { attribute: `has_${name}`, expression: `Exists(${rows})` };
  }
  const [only, another] = code.matchAll(ONE_AGGREGATE);
  const [, aggregate, field] = (!another && only) || [];
  return aggregate
    ? { attribute: `${name}_${aggregate.toLowerCase()}`, expression: `${aggregate}("${name}__${field}")` }
    : { attribute: `${name}_summary`, expression: `<aggregate>("${name}__<field>")` };
}

/** The call that restates Meta.ordering, which Django leaves out of a grouped query; "" when none is needed. */
export function keptOrder({ model, source, path }: Row): string {
  const ordering = metaOption(model, "ordering");
  if (!ordering || (path.length === 0 && source?.methods.has("order_by"))) return "";
  const names = ordering.is === "sequence" ? ordering.items.map(textOf) : [null];
  if (names.includes(null)) return `.order_by(*${model.name}._meta.ordering)`;
  return names.length > 0 ? `.order_by(${names.map((name) => `"${name}"`).join(", ")})` : "";
}
