import { groupBy, sumBy } from "../common/collections.ts";
import { count, idList, milliseconds, roundMs } from "../common/wording.ts";
import { type Catalog, findColumn } from "../database/store/catalog.ts";
import type { Evidence } from "../evidence/evidence.ts";
import { columnOf } from "../evidence/sql/columns.ts";
import { mainTable } from "../evidence/sql/outline.ts";
import type { Reading } from "../evidence/sql/reading.ts";
import type { Series } from "../evidence/sql/series.ts";
import { nameParts } from "../evidence/sql/token.ts";
import { advise, type Finding, severityOf } from "./finding.ts";
import { frameEvidence, planEvidence } from "./quotes.ts";

/** From here Postgres no longer tries every order of the joins (join_collapse_limit). */
const MIN_JOINS = 8;
const MIN_SUBQUERIES = 4;
/** A quicker query needs twice as many. Multiplied rows count at any speed: they grow with the data, and spoil sums. */
const MIN_MS = 10;
const QUICK_FACTOR = 2;
/** No recording tells what a simpler query would take. */
const ASSUMED_SAVING = 0.5;

/** One statement has many joins or subqueries, or aggregates over joins that multiply each other's rows. */
export function queryComplexity(evidence: Evidence, earlier: Finding[]): Finding[] {
  return evidence.series.flatMap((series) => {
    const { first, queries } = series;
    const quick = sumBy(queries, ({ ms }) => ms) / queries.length < MIN_MS;
    const { via, debugPage } = evidence.originOf(first).call;
    const diagnosis =
      first.template && diagnose(first.template, evidence.catalog, quick ? QUICK_FACTOR : 1, via === "admin");
    if (!diagnosis) return [];
    const explained = earlier.some(({ queryIds }) => queryIds.includes(first.id));
    return explained || debugPage ? [] : [toFinding(series, diagnosis, evidence)];
  });
}

const DROP_JOINS = "Drop the relations that are not read from select_related(), or move some to prefetch_related().";
const NAME_JOINS =
  "Name only the relations that the list shows in list_select_related. Left unset, the admin joins every one that it can.";

interface Diagnosis {
  what: string;
  summary: string;
}

function diagnose(reading: Reading, catalog: Catalog, factor: number, inAdmin: boolean): Diagnosis | null {
  const multiplied = multipliedTables(reading, catalog);
  if (multiplied.length > 0) {
    return {
      what: `aggregates over ${multiplied.join(" and ")} at once, whose rows multiply`,
      summary:
        "Give each aggregate a Subquery() of its own. Over multiplied rows, Sum() and a Count() without distinct are also wrong.",
    };
  }
  const keywords = reading.nodes.filter(({ kind }) => kind === "keyword");
  const joins = keywords.filter(({ text }) => text.endsWith("JOIN")).length;
  const subqueries = keywords.filter(({ text, parent }) => text.startsWith("SELECT") && parent !== reading.root).length;
  if (joins < MIN_JOINS * factor && subqueries < MIN_SUBQUERIES * factor) return null;
  const fewerJoins = inAdmin ? NAME_JOINS : DROP_JOINS;
  return {
    what: `has ${count(joins, "join")} and ${count(subqueries, "subquery", "subqueries")}`,
    summary:
      joins >= MIN_JOINS
        ? fewerJoins
        : "Drop the annotations that are not read, or compute those over one table in one grouped query.",
  };
}

/** Two or more tables of a grouped query that each have many rows for one row of the same parent. */
function multipliedTables({ root }: Reading, catalog: Catalog): string[] {
  if (!root.children.some(({ clause }) => clause === "GROUP BY")) return [];
  const toMany = root.children.flatMap(({ kind, clause, children }) => {
    // Django writes ON (parent.column = joined.column). A further condition may leave one row.
    const [parent, , joined] = kind === "open" && clause === "ON" && children.length === 3 ? children : [];
    if (parent?.kind !== "column" || joined?.kind !== "column") return [];
    const { table, name } = columnOf(joined, catalog);
    const column = findColumn(catalog, table, name);
    return table && column?.references && !column.unique ? [{ parent: nameParts(parent.text)[0], table }] : [];
  });
  const siblings = [...groupBy(toMany, ({ parent }) => parent).values()].find(({ length }) => length > 1);
  return siblings?.map(({ table }) => table) ?? [];
}

function toFinding({ first, queries }: Series, { what, summary }: Diagnosis, evidence: Evidence): Finding {
  const totalMs = sumBy(queries, ({ ms }) => ms);
  const queryIds = queries.map(({ id }) => id);
  return {
    rule: "query-complexity",
    severity: severityOf(totalMs, 1),
    message: `Complex query: one on ${mainTable(first) ?? "a table"} ${what}`,
    count: queries.length,
    totalMs: roundMs(totalMs),
    savedMs: roundMs(totalMs * ASSUMED_SAVING),
    sql: evidence.shapeOf(first),
    queryIds,
    location: evidence.originOf(first).place,
    evidence: [
      { kind: "queries", text: `${idList(queryIds)}: ${milliseconds(totalMs)}` },
      frameEvidence(evidence, first),
      ...planEvidence(evidence, first),
    ],
    fix: advise(null, summary),
  };
}
