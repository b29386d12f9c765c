import { count, milliseconds, percent, thousands } from "../../common/wording.ts";
import { brief } from "../../evidence/sql/brief.ts";
import type { HotspotKind } from "../../reports/hotspots.ts";
import type { Endpoint, EndpointsReport, Hotspot } from "../../reports/schema/recording-reports.ts";
import { causeSpans } from "../views/cause.ts";
import { moreLine, placeSpans, shortId } from "../views/common.ts";
import { blocks, spans } from "./blocks.ts";
import { sql } from "./code.ts";
import { type Content, html, type Markup } from "./markup.ts";
import type { Page } from "./page.ts";
import { command, endpointName, masthead, section } from "./parts.ts";
import { figureColumn, table, withBars } from "./table.ts";

const TITLES = { endpoint: "Endpoints", query: "Queries", line: "Calling lines", table: "Tables" };

export function endpointsPage({ by, requestCount, endpoints, hotspots, omitted }: EndpointsReport): Page {
  const ranking = by === "endpoint" ? endpointTable(endpoints) : hotspotTable(hotspots, by);
  const more = blocks(moreLine(omitted, "rows", "--limit N or --all shows them"));
  const key =
    by === "endpoint" && html`<i class="swatch db"></i>in queries <i class="swatch rest"></i>the rest of the request`;
  return {
    title: TITLES[by],
    header: masthead("ranking", TITLES[by], `Over ${count(requestCount, "finished request")}`),
    sections: section("ranking", "Where the time goes", [ranking, more], key),
  };
}

function endpointTable(rows: Endpoint[]): Markup {
  const name = (row: Endpoint): Markup =>
    html`<b>${endpointName(row)}</b><br><span class="dim small">${row.view}</span>${row.cause && html`<br><span class="small">${spans(causeSpans(row.cause))}</span>`}`;
  const slowest = (row: Endpoint): Markup =>
    html`${milliseconds(row.maxMs)}<br><span class="dim small"><code>${shortId({ id: row.slowestId })}</code></span>`;
  const total = figureColumn<Endpoint>("Total", (row) => row.totalMs, milliseconds);
  const errors = (amount: number): Markup =>
    html`<span class="${amount > 0 ? "bad" : "dim"}">${thousands(amount)}</span>`;
  const ranking = table<Endpoint>(
    [
      { title: "Endpoint", main: true, cell: name },
      withBars(total, rows, ({ totalMs, dbShare }) => [
        ["db", totalMs * dbShare],
        ["rest", totalMs * (1 - dbShare)],
      ]),
      figureColumn("Requests", (row) => row.count, thousands),
      figureColumn("p50", (row) => row.p50Ms, milliseconds),
      figureColumn("p95", (row) => row.p95Ms, milliseconds),
      { title: "Max", figure: (row) => row.maxMs, cell: slowest },
      { title: "In queries", figure: (row) => row.dbShare, cell: (row) => percent(row.dbShare, 1) },
      figureColumn("Queries", (row) => row.averageQueries, thousands),
      figureColumn("5xx", (row) => row.errors, errors),
    ],
    rows,
  );
  const next = rows[0] && command(shortId({ id: rows[0].slowestId }));
  return html`${ranking}<p class="dim small">Queries are the mean for one request. To investigate an endpoint, give the id under Max, which is its slowest request: ${next}</p>`;
}

function hotspotTable(rows: Hotspot[], by: HotspotKind): Markup {
  if (rows.length === 0) return html`<p class="card">Silk recorded no queries for them.</p>`;
  const name = (row: Hotspot): Content => {
    const place = spans(placeSpans(row.location, row.via));
    if (by === "table") return html`<code>${row.table ?? "(none)"}</code>`;
    const [first, second] = by === "query" ? [sql(brief(row.sql)), place] : [place, sql(brief(row.sql))];
    return html`${first}<br><span class="dim small">${second}</span>`;
  };
  const total = figureColumn<Hotspot>("Total", (row) => row.totalMs, milliseconds);
  return table<Hotspot>(
    [
      { title: TITLES[by], main: true, cell: name },
      withBars(total, rows, ({ totalMs }) => [["db", totalMs]]),
      figureColumn("Runs", (row) => row.count, thousands),
      { title: "Max", figure: (row) => row.maxMs ?? 0, cell: (row) => milliseconds(row.maxMs) },
      figureColumn("Example id", (row) => row.queryId, String),
    ],
    rows,
  );
}
