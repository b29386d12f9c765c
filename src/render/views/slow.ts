import { milliseconds } from "../../common/wording.ts";
import type { SlowReport } from "../../reports/schema/request-reports.ts";
import { type Block, type Document, good, paragraph, warn } from "../document.ts";
import { footer, moreLine, placeSpans, requestHeader, sqlSpan } from "./common.ts";

export function slowView({ request, meanMs, deviationMs, thresholdMs, queries, omitted, notes }: SlowReport): Document {
  const spread = `Mean ${milliseconds(meanMs)}, standard deviation ${milliseconds(deviationMs)}.`;
  const table: Block = {
    type: "table",
    columns: [{ title: "id" }, { title: "time", align: "right" }, { title: "query", flexible: true }],
    rows: queries.map(({ id, ms, sql }) => [String(id), milliseconds(ms), sqlSpan(sql, 140)]),
    footnotes: queries.map(({ location, plan }) =>
      location || plan ? [...placeSpans(location), ...(plan ? ["  ", warn(plan)] : [])] : null,
    ),
  };
  const over = thresholdMs === null ? "" : ` over ${milliseconds(thresholdMs)}`;
  const body =
    queries.length > 0
      ? [paragraph(`The slowest queries${over}. ${spread}`), table]
      : [paragraph([good(`No query${over}.`), ` ${spread}`])];
  return [
    ...requestHeader(request),
    ...(meanMs === null ? [] : body),
    ...moreLine(omitted, "queries", "--top N or --all shows them"),
    ...footer(notes, queries[0] ? `explain ${queries[0].id}` : null),
  ];
}
