import { milliseconds } from "../../common/wording.ts";
import type { Structure } from "../../evidence/sql/structure.ts";
import type { QueriesReport, QueryDetail } from "../../reports/schema/query-reports.ts";
import { type Block, type Document, heading, paragraph, strong, type Text, warn } from "../document.ts";
import { footer, moreLine, placeSpans, requestHeader, sqlSpan } from "./common.ts";

export function queriesView({ request, queries, queryId, structure, omitted, offset, notes }: QueriesReport): Document {
  const [first] = queries;
  if (queryId !== null && first)
    return [...requestHeader(request), ...queryBlocks(first, structure), ...footer(notes, `explain ${queryId}`)];
  const table: Block = {
    type: "table",
    columns: [{ title: "id" }, { title: "time", align: "right" }, { title: "as recorded, shortened", flexible: true }],
    rows: queries.map(({ id, ms, recorded }) => [String(id), milliseconds(ms), sqlSpan(recorded, 160)]),
  };
  return [
    ...requestHeader(request),
    ...(first ? [table] : request.queryCount > 0 ? [paragraph(`No query comes after the first ${offset}.`)] : []),
    ...moreLine(omitted, "queries", `--offset ${offset + queries.length} or --all shows them`),
    ...footer(notes, first ? `queries ${first.id}` : null),
  ];
}

function queryBlocks(
  { id, ms, recorded, runnable, doubt, location }: QueryDetail,
  structure: Structure | null,
): Block[] {
  const listed = (label: string, items: string[]): [string, Text][] =>
    items.slice(0, 12).map((item, index) => [index === 0 ? label : "", item]);
  const predicates = (structure?.predicates ?? []).map(
    ({ table, column, operator, wrappers }) =>
      `${table ? `${table}.` : ""}${column}${wrappers.length > 0 ? ` (in ${wrappers.join(", ")})` : ""} ${operator}`,
  );
  const rows: [string, Text][] = [
    ["from", placeSpans(location)],
    ...listed("tables", structure?.tables.length ? [structure.tables.join(", ")] : []),
    ...listed(
      "joins",
      (structure?.joins ?? []).map(({ type, table, on }) => `${type} ${table}${on ? ` on ${on}` : ""}`),
    ),
    ...listed("filters", [...new Set(predicates)]),
  ];
  return [
    heading(strong(`Query ${id}`), `  ${milliseconds(ms)}`),
    { type: "facts", rows, indented: true },
    heading(strong("Runnable")),
    runnable === null ? paragraph(warn(`None: ${doubt}.`)) : { type: "code", language: "sql", text: runnable },
    heading(strong("As recorded"), "  (values are unquoted: do not run this)"),
    { type: "code", language: "text", text: recorded },
  ];
}
