import { count, milliseconds, percent, thousands } from "../../common/wording.ts";
import type { Endpoint, EndpointsReport, Hotspot } from "../../reports/schema/recording-reports.ts";
import { type Block, bad, type Document, paragraph, strong, type TableColumn, type Text } from "../document.ts";
import { causeSpans } from "./cause.ts";
import { footer, moreLine, placeSpans, shortId, sqlSpan } from "./common.ts";

const figures = (...titles: string[]): TableColumn[] => titles.map((title) => ({ title, align: "right" }));

export function endpointsView({ by, requestCount, endpoints, hotspots, omitted }: EndpointsReport): Document {
  const next = endpoints[0]
    ? shortId({ id: endpoints[0].slowestId })
    : hotspots[0]
      ? `trace ${hotspots[0].queryId}`
      : null;
  return [
    {
      type: "title",
      text: `${count(requestCount, "finished request")}, by ${by === "line" ? "calling line" : by}. Times are in ms.`,
    },
    by === "endpoint"
      ? endpointTable(endpoints)
      : hotspots.length > 0
        ? hotspotTable(hotspots, by)
        : paragraph("Silk recorded no queries for them."),
    ...moreLine(omitted, "rows", "--limit N or --all shows them"),
    ...footer([], next),
  ];
}

function time(ms: number | null): string {
  return milliseconds(ms).replace(" ms", "");
}

function endpointTable(endpoints: Endpoint[]): Block {
  return {
    type: "table",
    columns: [
      { title: "endpoint", flexible: true },
      ...figures("total", "count", "p50", "p95", "max", "db", "queries", "5xx"),
    ],
    rows: endpoints.map((row): Text[] => [
      strong(`${row.method} ${row.path}`),
      time(row.totalMs),
      thousands(row.count),
      time(row.p50Ms),
      time(row.p95Ms),
      time(row.maxMs),
      percent(row.dbShare, 1),
      thousands(row.averageQueries),
      row.errors > 0 ? bad(thousands(row.errors)) : "0",
    ]),
    footnotes: endpoints.map(({ cause }) => cause && causeSpans(cause)),
  };
}

function hotspotTable(hotspots: Hotspot[], by: string): Block {
  const label = ({ sql, table, location, via }: Hotspot): Text =>
    by === "query" ? sqlSpan(sql, 140) : by === "table" ? (table ?? "(none)") : placeSpans(location, via);
  return {
    type: "table",
    columns: [
      ...figures("total", "queries", "max", "e.g."),
      by === "query" ? { title: by, flexible: true } : { title: by },
    ],
    rows: hotspots.map((row) => [
      time(row.totalMs),
      thousands(row.count),
      time(row.maxMs),
      String(row.queryId),
      label(row),
    ]),
  };
}
