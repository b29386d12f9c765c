import { sumBy } from "../../../common/collections.ts";
import { milliseconds, queryCount, thousands } from "../../../common/wording.ts";
import type { WaterfallData } from "../waterfall-data.ts";
import { cascadeHeight, drawCascade, isBanded, queryAt, topOf } from "./cascade.ts";
import { wireHighlights, wireMoves } from "./controls.ts";
import { zoomOnDrag } from "./drag.ts";
import { drawLane } from "./lanes.ts";
import { type Query, unpack } from "./queries.ts";
import { showTip, type TipLine } from "./tip.ts";
import { View } from "./view.ts";

export async function startWaterfall(data: WaterfallData): Promise<void> {
  const view = new View(await unpack(data), data.totalMs);
  const cascade = document.getElementById("cascade") as HTMLCanvasElement;
  const tip = document.getElementById("tip") as HTMLElement;
  const range = document.getElementById("range") as HTMLElement;
  const lanes = [...document.querySelectorAll<HTMLCanvasElement>(".lane canvas")].map((canvas, index) => ({
    canvas,
    queries: view.queries.filter(({ lane }) => lane === index),
  }));
  let pointerX = 0;

  function drawChart(): void {
    drawCascade(cascade, view);
    const query = view.pointed === null || view.selection ? undefined : view.shown[view.pointed];
    const { left, top } = cascade.getBoundingClientRect();
    if (query) showTip(tip, tipLines(query, data.causes), left + pointerX, top + topOf(view, view.pointed ?? 0));
    else tip.hidden = true;
  }

  function redraw(): void {
    drawChart();
    for (const { canvas, queries } of lanes) drawLane(canvas, queries, view);
    range.textContent = describe(view) + (isBanded(view) ? ". Each step holds several" : "");
  }

  function point(event: PointerEvent | null): void {
    view.pointed = event && queryAt(view, event.offsetY);
    pointerX = event?.offsetX ?? 0;
    drawChart();
  }

  cascade.style.height = `${cascadeHeight(view)}px`;
  cascade.addEventListener("pointermove", point);
  cascade.addEventListener("pointerdown", point);
  // A finger leaves as soon as it has tapped.
  cascade.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || point(null));
  cascade.addEventListener("blur", () => point(null));
  addEventListener("scroll", () => tip.hidden || point(null));
  zoomOnDrag(cascade, view, () => view.span, redraw);
  for (const { canvas } of lanes) zoomOnDrag(canvas, view, () => view.whole, redraw);
  wireMoves(cascade, view, redraw);
  wireHighlights(view, redraw);
  for (const media of ["print", "(prefers-color-scheme: dark)"]) matchMedia(media).addEventListener("change", redraw);
  new ResizeObserver(redraw).observe(cascade);
}

function tipLines(query: Query, causes: string[]): TipLine[] {
  const ms = query.ms === null ? "no time recorded" : `${query.ms.toFixed(2)} ms`;
  return [
    ["b", `Query ${query.id}: ${ms}, at ${milliseconds(query.startMs)}`],
    ["code", query.sql],
    ["code", query.values && `values: ${query.values}`],
    ["span", query.place],
    ...query.causes.map((index): TipLine => ["em", `${index + 1}. ${causes[index]}`]),
  ];
}

function describe({ queries, shown, first, zoomed, highlight }: View): string {
  const part = `${thousands(first + 1)} to ${thousands(first + shown.length)} of `;
  const range = `${zoomed ? part : ""}${queryCount(queries.length)}`;
  const counted = highlight ? shown.filter(highlight) : shown;
  const time = milliseconds(sumBy(counted, ({ ms }) => ms));
  return highlight ? `${range}; ${thousands(counted.length)} highlighted, ${time}` : `${range}, ${time}`;
}
