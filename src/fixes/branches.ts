import type { Evidence } from "../evidence/evidence.ts";
import type { Query } from "../evidence/sql/series.ts";
import type { Access } from "../source/flow/run.ts";
import type { Mark, Queryset, Row } from "../source/flow/values.ts";
import { fetchesRows, rootSeries } from "./root-query.ts";

/** Reading takes every branch of an `if`. This drops the querysets that cannot have run, and puts the likeliest first. */
export function byWhatRan<Item extends Pick<Access, "row">>(items: Item[], query: Query, evidence: Evidence): Item[] {
  if (items.length < 2) return items;
  const possible = items.filter(({ row }) => mayHaveRun(row, evidence));
  return (possible.length > 0 ? possible : items)
    .map((item) => ({ item, fit: fitOf(item.row, query, evidence) }))
    .sort((a, b) => b.fit - a.fit)
    .map(({ item }) => item);
}

function mayHaveRun({ queryset, loading }: Row, evidence: Evidence): boolean {
  if (loading.marks.some(({ is }) => is === "none")) return false;
  // Silk does not record raw(), and the table of a package's model is a guess.
  if (!queryset?.model.class || queryset.methods.has("raw")) return true;
  return evidence.series.some((series) => fetchesRows(series, queryset, evidence));
}

/** A filter or order that the SQL lacks rules a queryset out. One that the SQL has speaks for it. */
function fitOf({ queryset, loading }: Row, query: Query, evidence: Evidence): number {
  const root = queryset && rootSeries(queryset, query.id, evidence);
  if (!queryset || !root) return -10_000;
  const shown = loading.marks.map((mark) => shows(root.first, mark, queryset));
  return shown.filter((is) => is === true).length - 100 * shown.filter((is) => is === false).length;
}

/** Null when the lookup leaves the model's own table, so that its column is not known. */
function shows({ text }: Query, mark: Mark, { model }: Queryset): boolean | null {
  if (mark.is === "none") return false;
  const [name = "", next] = mark.lookup.replace(/^-/, "").split("__");
  const field = model.fields.get(name) ?? model.fields.get(name.replace(/_id$/, ""));
  const leaves =
    field?.kind !== "plain" && (mark.is === "order" || (next !== undefined && !/^(?:in|isnull)$/.test(next)));
  if (!field?.column || leaves) return null;
  const [head = "", order = ""] = text.replaceAll("`", '"').split(" ORDER BY ");
  if (mark.is === "order") return order.includes(`"${field.column}" ${mark.lookup.startsWith("-") ? "DESC" : "ASC"}`);
  const where = head.split(" WHERE ").slice(1).join(" ");
  const value = next === undefined && mark.value.is === "constant" ? mark.value.value : null;
  if (!where.includes(`"${field.column}"`)) return false;
  if (typeof value !== "boolean" || mark.is === "exclude") return typeof value !== "string" || where.includes(value);
  const column = `"${field.model.table}"."${field.column}"`;
  return value !== (where.includes(`NOT ${column}`) || where.includes(`${column} = False`));
}
