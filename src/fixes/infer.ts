import { type Catalog, findColumn } from "../database/store/catalog.ts";
import type { Evidence } from "../evidence/evidence.ts";
import type { ColumnName } from "../evidence/sql/columns.ts";
import { mainTable, selectedColumns } from "../evidence/sql/outline.ts";
import type { Query } from "../evidence/sql/series.ts";
import { findFeeder, keyColumns, pointsAt } from "../rules/loops/feeder.ts";
import { findLoops, type Loop } from "../rules/loops/find-loops.ts";

const MAX_CHAIN = 5;

/** A loop's lookup from foreign keys, Django's default names and the recorded source line; null unless they agree on one. */
export function inferLookup(loop: Loop, evidence: Evidence, depth = 0): string | null {
  const feeder = findFeeder(loop, evidence);
  const step = lastStep(loop, feeder?.query ?? null, evidence);
  if (!step || !feeder || depth > MAX_CHAIN) return step?.name ?? null;
  const outer = findLoops(evidence).find((other) => other !== loop && other.queries.includes(feeder.query));
  const before = outer ? inferLookup(outer, evidence, depth + 1) : "";
  const joined = joinPath(feeder.query, step.owner ?? feeder.column.table, loop, evidence);
  return joined === null || before === null ? null : [before, joined, step.name].filter(Boolean).join("__");
}

function lastStep(
  loop: Loop,
  feeder: Query | null,
  evidence: Evidence,
): { name: string; owner?: string | null } | null {
  const { catalog } = evidence;
  const table = mainTable(loop.first) ?? "";
  const code = loop.origin.culprit?.code ?? "";
  const modelName = table.slice(table.lastIndexOf("_") + 1);
  switch (loop.origin.call.trigger) {
    case "forward-relation": {
      const key = choose(
        feeder ? selectedColumns(feeder, catalog).filter((column) => pointsAt(column, table, catalog)) : [],
        code,
      );
      return key ? { name: fieldName(key), owner: key.table } : namedKey(table, code, catalog);
    }
    case "deferred-field": {
      const [field] = selectedColumns(loop.first, catalog).filter(
        (column) => !(findColumn(catalog, column.table, column.name)?.primary ?? column.name === "id"),
      );
      return field
        ? { name: findColumn(catalog, field.table, field.name)?.references ? fieldName(field) : field.name }
        : null;
    }
    case "reverse-one-to-one":
      return code === "" || code.includes(`.${modelName}`) || loop.origin.call.via ? { name: modelName } : null;
    case "generic-key":
      return code.includes(".content_object") ? { name: "content_object" } : null;
    default: {
      const [key] = keyColumns(loop);
      const spelled = [
        ...new Set(
          Array.from(
            code.matchAll(
              /\w\.([a-z]\w*)\.(?:all|filter|exclude|order_by|count|exists|first|last|aggregate|values\w*)\b/g,
            ),
            ([, name]) => name,
          ),
        ),
      ].filter((name) => name !== "objects");
      const owner = key && findColumn(catalog, key.table, key.name)?.references;
      // A many-to-many table is named after the model and the field that declare it.
      const declared =
        owner && key?.table?.startsWith(`${owner}_`) && key.table !== table ? key.table.slice(owner.length + 1) : null;
      if (declared)
        return !loop.origin.culprit || loop.origin.call.via || code.includes(`.${declared}`)
          ? { name: declared }
          : null;
      const alike = spelled.length > 1 ? spelled.filter((name) => name?.includes(modelName)) : spelled;
      if (alike.length === 1 && alike[0]) return { name: alike[0] };
      return null;
    }
  }
}

/** The lookup from a query's main table to a table that it joins: "" for itself, and null when that is not clear. */
function joinPath(query: Query, table: string | null, loop: Loop, evidence: Evidence, depth = 0): string | null {
  if (table === null || table === mainTable(query)) return "";
  const { catalog } = evidence;
  const joined = selectedColumns(query, catalog).filter(
    (column) => pointsAt(column, table, catalog) && query.shape.includes(`"${column.name}" = `),
  );
  const key = depth < MAX_CHAIN ? choose(joined, loop.origin.culprit?.code ?? "") : null;
  const before = key && joinPath(query, key.table, loop, evidence, depth + 1);
  // A child has its parent's relations as its own, and a lookup through the link to it would load another object.
  return key && before !== null
    ? [before, fieldName(key)].filter((step) => step && !step.endsWith("_ptr")).join("__")
    : null;
}

/** The one foreign key to a table that the recorded line names. */
function namedKey(table: string, code: string, catalog: Catalog): { name: string } | null {
  const keys = [...catalog.values()].flatMap(({ columns }) => columns.filter(({ references }) => references === table));
  const attributes: string[] = code.match(/(?<=\.)\w+/g) ?? [];
  const [name, another] = new Set(
    keys.map((key) => fieldName({ table: null, name: key.name })).filter((field) => attributes.includes(field)),
  );
  return name && !another ? { name } : null;
}

function choose(keys: ColumnName[], code: string): ColumnName | null {
  const named =
    keys.length > 1 ? keys.filter((key) => new RegExp(`\\.${fieldName(key).replace(/\W/g, ".")}\\b`).test(code)) : keys;
  return named.length === 1 && named[0]?.name.endsWith("_id") ? named[0] : null;
}

function fieldName({ name }: ColumnName): string {
  return name.replace(/_id$/, "");
}
