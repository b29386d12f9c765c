import { groupBy, sumBy } from "../common/collections.ts";
import { idList, roundMs, thousands } from "../common/wording.ts";
import { type Catalog, findColumn } from "../database/store/catalog.ts";
import type { Evidence } from "../evidence/evidence.ts";
import { mainTable, selectedColumns } from "../evidence/sql/outline.ts";
import type { Query, Series } from "../evidence/sql/series.ts";
import { advise, type Detected, severityOf } from "./finding.ts";
import { frameEvidence } from "./quotes.ts";

const MIN_ROWS = 100;
const MIN_COLUMN_BYTES = 1000;
const MIN_TOTAL_BYTES = 200_000;
const UNBOUNDED = new Set(["text", "json", "binary", "list"]);

/** Many model instances are loaded with a wide column that nothing shows to be used. */
export function fatSelect(evidence: Evidence): Detected[] {
  if (evidence.tuning.size === 0) return [];
  return evidence.series.flatMap((series) => judge(series, evidence) ?? []);
}

/** The tables whose statistics the rule needs for a query. `plan` is its stored plan, not yet parsed. */
export function mayBeFat(query: Query, plan: string, evidence: Pick<Evidence, "catalog">): string[] {
  const rows = /(?:\brows=|Plan.Rows\W+)(\d+)/.exec(plan)?.[1];
  if (Number(rows ?? 0) < MIN_ROWS) return [];
  return selectedColumns(query, evidence.catalog).flatMap(({ table, name }) => {
    const column = findColumn(evidence.catalog, table, name);
    // A varchar of some length is planned wider than an unbounded type, until its bound is far past the threshold.
    const short = column?.family === "text" && column.plannedWidth !== 32 && (column.plannedWidth ?? 0) < 516;
    return table && column && UNBOUNDED.has(column.family) && !short ? [table] : [];
  });
}

function judge({ first, queries }: Series, evidence: Evidence): Detected | null {
  const { catalog, tuning, responseBytes } = evidence;
  const selected = selectedColumns(first, catalog).map((column) => ({
    ...column,
    bytes: tuning.get(column.table ?? "")?.statistics.get(column.name)?.bytes ?? 0,
  }));
  const unused = selected.filter(
    (column) => column.bytes >= MIN_COLUMN_BYTES && !isAskedFor(column.name, first, evidence),
  );
  const [table, wide = []] =
    [
      ...groupBy(
        unused.sort((a, b) => b.bytes - a.bytes),
        (column) => column.table,
      ),
    ][0] ?? [];
  if (!table || evidence.originOf(first).call.debugPage) return null;

  const root = evidence.planOf(first)?.plan.root;
  const rows = root?.actual?.rows ?? Math.min(root?.rows ?? 0, catalog.get(mainTable(first) ?? "")?.rows ?? 0);
  const rowBytes = sumBy(wide, ({ bytes }) => bytes);
  const total = rows * rowBytes * queries.length;
  // A response of about that size is likely to hold the values.
  if (rows < MIN_ROWS || total < MIN_TOTAL_BYTES || (responseBytes ?? 0) >= total / 2) return null;

  const totalMs = sumBy(queries, ({ ms }) => ms);
  const savedMs = (totalMs * rowBytes) / sumBy(selected, ({ bytes }) => bytes);
  const queryIds = queries.map(({ id }) => id);
  const columns = wide.map(({ name }) => name);
  const path = lookupPath(mainTable(first), table, catalog);
  const fields = columns.map((name) => `${path ?? ""}${name}`);
  const response = responseBytes ? `; the response has only ${size(responseBytes)}` : "";
  return {
    rule: "fat-select",
    severity: severityOf(savedMs, 1),
    message: `Fat select: ${columns.map((name) => `${table}.${name}`).join(", ")} adds about ${size(total)} to the rows loaded`,
    count: queries.length,
    totalMs: roundMs(totalMs),
    savedMs: roundMs(savedMs),
    sql: evidence.shapeOf(first),
    queryIds,
    location: evidence.originOf(first).place,
    evidence: [
      {
        kind: "queries",
        text: `${idList(queryIds)}: ${root?.actual ? "" : "an estimated "}${thousands(rows)} rows, each with about ${size(rowBytes)} of it or more by the table's statistics${response}`,
      },
      frameEvidence(evidence, first),
    ],
    fix: advise(null, `If nothing reads ${columns.join(" or ")} here, leave it out with defer(), only() or values().`, {
      argument: fields[0] ?? null,
      snippet: path === null ? null : `.defer(${fields.map((name) => JSON.stringify(name)).join(", ")})`,
      inferred: true,
      whyNoPatch: "code that does read a deferred field runs a query for each row",
    }),
    basis: { wide: { table, columns, path } },
  };
}

/** What stands before the field in a lookup; null unless it is the model's own, or one foreign key leads to it. */
function lookupPath(main: string | null, table: string, catalog: Catalog): string | null {
  if (main === table) return "";
  const [key, other] = catalog.get(main ?? "")?.columns.filter(({ references }) => references === table) ?? [];
  if (!key || other) return null;
  return key.name.endsWith("_ptr_id") ? "" : `${key.name.replace(/_id$/, "")}__`;
}

/** Named on the calling line, or picked by values() or only() from a table of which other columns are left out. */
function isAskedFor(name: string, query: Query, evidence: Evidence): boolean {
  const code = evidence.originOf(query).culprit?.code ?? "";
  const selected = selectedColumns(query, evidence.catalog);
  const table = selected.find((column) => column.name === name)?.table;
  const all = evidence.catalog.get(table ?? "")?.columns.length ?? 0;
  return code.split(/\W+/).includes(name) || selected.filter((column) => column.table === table).length < all;
}

function size(bytes: number): string {
  if (bytes < 1000) return `${Math.round(bytes)} bytes`;
  return bytes < 1e6 ? `${(bytes / 1000).toFixed(bytes < 10_000 ? 1 : 0)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
