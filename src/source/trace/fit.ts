// How well a queryset in the source accounts for a recorded query.
import { clausesOf } from "../../evidence/sql/clauses.ts";
import type { Query } from "../../evidence/sql/series.ts";
import type { Model } from "../django/model.ts";
import type { Models } from "../django/models.ts";
import { type Loading, type Mark, textIn } from "../flow/values.ts";
import { fetchedBy } from "./fetched.ts";

export interface Fit {
  score: number;
  /** How many of its filters, annotations and joins the SQL shows. An order alone says little. */
  shown: number;
  /** How many columns in the WHERE no filter of it names. */
  unexplained: number;
}

/** An engine may cut a longer alias short. */
const SHORTEST_NAME_LIMIT = 63;
const COMPARES = /^(?:in|isnull|exact|pk|id)$/;

/** Null when a filter or an order that the SQL lacks rules it out. */
export function fitOf(
  { marks, selected, selectsAll }: Loading,
  model: Model,
  query: Query,
  models: Models,
): Fit | null {
  const verdicts = marks.map((mark) => ({ mark, is: shows(query, mark, model) }));
  if (verdicts.some(({ mark, is }) => is === false && !mark.optional)) return null;
  const borneOut = verdicts.filter(({ is }) => is === true).map(({ mark }) => mark);
  const joined = fetchedBy(query, models)
    .slice(1)
    .map(({ path }) => path.map(({ queryName }) => queryName).join("__"));
  const matching = selected.filter((lookup) => joined.includes(lookup)).length;
  const extra = selectsAll
    ? []
    : joined.filter((lookup) => !selected.some((other) => `${other}__`.startsWith(`${lookup}__`)));
  const names = new Set(marks.flatMap((mark) => (mark.is === "order" ? [] : namesIn(mark))));
  const columns = new Set(
    Array.from(clausesOf(query).where.matchAll(/\."(\w+)"/g), ([, column = ""]) => column.replace(/_id$/, "")),
  );
  const unexplained = [...columns].filter((column) => !names.has(column)).length;
  const shown = borneOut.filter(({ is }) => is !== "order").length + matching;
  const score = 2 * (borneOut.length + matching) - unexplained - extra.length - 3 * (selected.length - matching);
  return { score, shown, unexplained };
}

/** Whether the model has every field that the queryset names. For one whose model is not known. */
export function couldBeOf({ marks, selected }: Loading, model: Model): boolean {
  return (
    selected.every((lookup) => model.fields.has(lookup.split("__")[0] ?? "")) && marks.every(({ is }) => is !== "none")
  );
}

function namesIn({ lookup }: Mark): string[] {
  return lookup
    .replace(/^-/, "")
    .split("__")
    .map((name) => (name === "pk" ? "id" : name.replace(/_id$/, "")));
}

/** Null when the lookup leaves the model's own table, so that its column is not known. */
function shows(query: Query, mark: Mark, model: Model): boolean | null {
  if (mark.is === "none") return false;
  const { conditions, order, select } = clausesOf(query);
  if (mark.is === "annotation")
    return select.includes(` AS "${mark.lookup}"`) || (mark.lookup.length > SHORTEST_NAME_LIMIT ? null : false);
  const names = namesIn(mark);
  const [name = "", next] = names;
  const field = model.fields.get(name) ?? model.fields.get(`${name}_id`);
  const column =
    field?.column ?? (name === "id" && model.parents.length === 0 && select.includes('."id"') ? "id" : null);
  const isPlain = (field?.kind ?? "plain") === "plain";
  if (mark.is === "order") {
    const isThere = order.includes(`"${column}" ${mark.lookup.startsWith("-") ? "DESC" : "ASC"}`);
    // first(), last(), get() and a package's sorting all set their own.
    return (isPlain && isThere) || null;
  }
  if (!column || (!isPlain && next !== undefined && !COMPARES.test(next)))
    return names.some((part) => conditions.includes(`"${part}"`) || conditions.includes(`"${part}_id"`)) || null;
  // Excluding nothing leaves no trace.
  if (!conditions.includes(`"${column}"`))
    return mark.is === "exclude" || (field === undefined && names.at(-1) === "in") ? null : false;
  const value = next === undefined && mark.value.is === "constant" ? mark.value.value : null;
  if (typeof value !== "boolean" || mark.is === "exclude" || !field)
    return query.text.includes(textIn(mark.value) && next === undefined ? `${value}` : "");
  const quoted = `"${field.model.table}"."${column}"`;
  const text = query.text.replaceAll("`", '"');
  const isDenied = text.includes(`NOT ${quoted}`) || text.includes(`${quoted} = False`);
  return isDenied && conditions.split(quoted).length > 2 ? null : value !== isDenied;
}
