import { deflateSync } from "node:zlib";
import { sumBy } from "../../common/collections.ts";
import { clip, count, milliseconds, thousands } from "../../common/wording.ts";
import type { FullReport } from "../../reports/full-report/full-report.ts";
import type { TimelineShape } from "../../reports/full-report/timeline.ts";
import { sql } from "./code.ts";
import { type Content, dataBlock, html, type Markup, visible } from "./markup.ts";
import { section } from "./parts.ts";
import { COLOURS, type Columns, toSteps, type WaterfallData } from "./waterfall-data.ts";

const NAMED_SHAPES = 2000;

export function waterfallSection(report: FullReport): Content {
  const { shapes, queries, causes } = report.timeline;
  if (queries.length === 0) return null;
  const rest = shapes.slice(COLOURS);
  const restTotal = { count: sumBy(rest, (one) => one.count), totalMs: sumBy(rest, (one) => one.totalMs) };
  const chips = causes.map(
    (positions, index) =>
      positions.length > 0 &&
      html`<button type="button" data-cause="${index}" aria-pressed="false">Cause ${index + 1}</button>`,
  );
  const body = html`<div class="card">
    <div class="toolbar scripted">
    <div role="group" aria-label="Highlight">${chips}</div>
    <div role="group" aria-label="Zoom">
    <button type="button" data-move="earlier" aria-label="Earlier">←</button>
    <button type="button" data-move="later" aria-label="Later">→</button>
    <button type="button" data-move="out" aria-label="Zoom out">−</button>
    <button type="button" data-move="in" aria-label="Zoom in">+</button>
    <button type="button" data-move="all">All</button>
    </div></div>
    <canvas id="cascade" class="scripted" tabindex="0" role="img" aria-label="The queries in order, on the request's time. Plus and minus zoom, and the arrow keys move."></canvas>
    <p class="caption scripted"><output id="range"></output><span class="hint">Drag across the chart or a lane to zoom. Point at a query for its details.</span></p>
    <div class="lanes">
    ${shapes.slice(0, COLOURS).map((shape, index) => lane(index, sql(shape.sql), shape))}
    ${rest.length > 0 && lane(COLOURS, count(rest.length, "other shape"), restTotal)}
    </div>
    <noscript><p class="dim small">The chart needs JavaScript.</p></noscript>
    </div>${dataBlock("waterfall-data", dataOf(report))}`;
  return section("waterfall", "Waterfall", body, `Every query, coloured by shape: ${count(shapes.length, "shape")}`);
}

function lane(index: number, label: Content, total: Omit<TimelineShape, "sql">): Markup {
  return html`<div class="lane">
    <button type="button" data-lane="${index}" aria-pressed="false"><i class="swatch shape-${index}"></i><span>${label}</span></button>
    <span class="number">${thousands(total.count)} ×</span><span class="number">${milliseconds(total.totalMs)}</span>
    <canvas class="scripted" aria-hidden="true"></canvas></div>`;
}

function dataOf({ request, causes, timeline }: FullReport): WaterfallData {
  const { queries } = timeline;
  const columns: Columns = {
    ids: toSteps(queries.map(({ id }) => id)),
    startsUs: toSteps(queries.map(({ startMs }) => Math.round(startMs * 1000))),
    durationsUs: queries.map(({ ms }) => (ms === null ? null : Math.round(ms * 1000))),
    shapes: queries.map(({ shape }) => shape),
    places: queries.map(({ place }) => place),
    causes: timeline.causes.map(toSteps),
  };
  return {
    totalMs: request.totalMs ?? 0,
    shapes: timeline.shapes.slice(0, NAMED_SHAPES).map((shape) => visible(shape.sql)),
    places: timeline.places.map((place) => place && visible(clip(`${place.file}:${place.line}`, 300))),
    values: timeline.values.map((values) => values && visible(values)),
    causes: causes.shown.map(({ message }) => visible(message)),
    columns: deflateSync(JSON.stringify(columns)).toString("base64"),
  };
}
