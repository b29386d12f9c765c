import { groupBy } from "../../common/collections.ts";
import { clausesOf } from "../../evidence/sql/clauses.ts";
import { mainTable } from "../../evidence/sql/outline.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { concrete, fieldByColumn, type Model, type Relation } from "../django/model.ts";
import type { Models } from "../django/models.ts";
import { forward, reverse } from "../django/relations.ts";

/** The instances of one model that a query makes. */
export interface Fetched {
  model: Model;
  /** The `select_related()` lookup that leads to them; empty for the query's own rows. */
  path: Relation[];
  columns: Set<string>;
}

const JOIN = /JOIN "(\w+)"(?: "?(T\d+)"?)? ON \(+"?(\w+)"?\."(\w+)" = "?\w+"?\."(\w+)"/g;
const COLUMN = /(?:^SELECT (?:DISTINCT (?:ON \(.*?\) )?)?|, )"?(\w+)"?\."(\w+)"(?= AS "col\d+"|,|$)/g;

const known = new WeakMap<Query, Fetched[]>();

/** Its own rows first. None when the model of its table is not known. */
export function fetchedBy(query: Query, models: Models): Fetched[] {
  const fetched = known.get(query) ?? read(query, models);
  known.set(query, fetched);
  return fetched;
}

function read(query: Query, models: Models): Fetched[] {
  const table = mainTable(query) ?? "";
  const model = models.forTable(table);
  if (!model) return [];
  const { select, from } = clausesOf(query);
  const columns = groupBy(select.matchAll(COLUMN), ([, alias]) => alias);
  const byAlias = new Map<string, Fetched>([[table, { model, path: [], columns: new Set() }]]);
  for (const [, joined = "", alias = joined, parent = "", left = "", right = ""] of from.matchAll(JOIN)) {
    const holder = byAlias.get(parent);
    if (!holder || !columns.has(alias)) continue;
    const step = isParent(holder.model, joined, left)
      ? "parent"
      : relationOf(holder.model, left, joined, right, models);
    if (step === "parent") byAlias.set(alias, holder);
    else if (step?.target) byAlias.set(alias, { model: step.target, path: [...holder.path, step], columns: new Set() });
  }
  for (const [alias, fetched] of byAlias)
    for (const [, , name = ""] of columns.get(alias) ?? []) fetched.columns.add(name);
  return [...new Set(byAlias.values())];
}

/** A child's row holds its parent's fields. */
function isParent(model: Model, table: string, column: string): boolean {
  const isLink =
    /_ptr_id$/.test(column) || fieldByColumn(model, column)?.call?.args.some(({ name }) => name === "parent_link");
  const extendsIt = (child: Model): boolean =>
    concrete(child).parents.some((parent) => parent.table === table || extendsIt(parent));
  return isLink === true && extendsIt(model);
}

function relationOf(model: Model, left: string, table: string, right: string, models: Models): Relation | null {
  const key = fieldByColumn(model, left);
  const ahead = key && forward(models, key);
  if (ahead?.target?.table === table) return ahead;
  const other = models.forTable(table);
  const back = other && fieldByColumn(other, right);
  return back?.kind === "one-to-one" ? reverse(back) : null;
}
