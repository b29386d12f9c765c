import { maxBy } from "../../../common/collections.ts";
import { clip, milliseconds, thousands } from "../../../common/wording.ts";
import { drawBand } from "./bands.ts";
import type { Query } from "./queries.ts";
import { Surface } from "./surface.ts";
import type { View } from "./view.ts";

const AXIS = 24;
const TALLEST_ROW = 24;
const FULL_HEIGHT = 360;
const LABELLED_ROW = 12;
const LONGEST_LABEL = 80;
const MOST_ROWS = 120;
const BANDS = 30;

export function cascadeHeight({ queries }: View): number {
  return AXIS + 2 + Math.min(FULL_HEIGHT, queries.length * TALLEST_ROW);
}

/** A row holds one query, or is a band of several when they are too many. */
function layoutOf({ shown: { length } }: View): { rows: number; height: number; firstIn(row: number): number } {
  const rows = length > MOST_ROWS ? BANDS : length;
  return {
    rows,
    height: Math.min(TALLEST_ROW, FULL_HEIGHT / rows),
    firstIn: (row) => Math.ceil((row * length) / rows),
  };
}

/** An index into the queries shown. Of a band, the slowest. */
export function queryAt(view: View, y: number): number | null {
  const { rows, height, firstIn } = layoutOf(view);
  const row = Math.floor((y - AXIS) / height);
  if (row < 0 || row >= rows) return null;
  const members = view.shown.slice(firstIn(row), firstIn(row + 1));
  return firstIn(row) + members.indexOf(maxBy(members, ({ ms }) => ms) as Query);
}

export function topOf(view: View, index: number): number {
  const { rows, height } = layoutOf(view);
  return AXIS + Math.floor((index * rows) / view.shown.length) * height;
}

export function isBanded({ shown }: View): boolean {
  return shown.length > MOST_ROWS;
}

export function drawCascade(canvas: HTMLCanvasElement, view: View): void {
  const surface = new Surface(canvas);
  const { rows, height, firstIn } = layoutOf(view);
  drawAxis(surface, view);
  if (view.pointed !== null) surface.ink("text", 0.09).fillRect(0, topOf(view, view.pointed), surface.width, height);
  for (let row = 0; row < rows; row++) {
    const top = AXIS + row * height;
    if (isBanded(view)) drawBand(surface, view, view.shown.slice(firstIn(row), firstIn(row + 1)), top, height - 1);
    else drawRow(surface, view, view.shown[row] as Query, top, height);
  }
  if (view.selection) surface.shade(view.selection, view.span);
}

function drawRow(surface: Surface, view: View, query: Query, top: number, height: number): void {
  const faded = view.highlight?.(query) === false;
  const [left, width] = surface.extent([query.startMs, query.endMs], view.span);
  const inset = height >= 8 ? height * 0.14 : 0;
  surface.inkOf(query, faded).fillRect(left, top + inset, width, height - 2 * inset);
  if (height >= LABELLED_ROW) drawLabel(surface, query, [left, left + width], top + height / 2, faded);
}

/** Beside the bar, on the side with more room, or on it when it leaves none. */
function drawLabel(surface: Surface, query: Query, [left, right]: [number, number], y: number, faded: boolean): void {
  const [before, after] = [left, surface.width - right];
  const inside = Math.max(before, after) < Math.min(160, right - left);
  const room = (inside ? right - left : Math.max(before, after)) - 12;
  const pen = surface.ink(inside ? "card" : "dim", faded ? 0.4 : 1);
  const time = milliseconds(query.ms);
  const letters = Math.floor(room / pen.measureText("0").width) - time.length - 2;
  const sql = clip(query.sql, Math.max(1, Math.min(LONGEST_LABEL, letters)));
  const onLeft = !inside && before > after;
  pen.textAlign = onLeft ? "right" : "left";
  if (onLeft) pen.fillText(`${sql}  ${time}`, left - 6, y);
  else pen.fillText(`${time}  ${sql}`, (inside ? left : right) + 6, y);
}

function drawAxis(surface: Surface, { span }: View): void {
  const least = ((span[1] - span[0]) * 100) / Math.max(1, surface.width);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => power * factor >= least) ?? 10);
  for (let tick = Math.ceil(span[0] / step); tick * step < span[1]; tick++) {
    const [ms, x] = [tick * step, Math.round(surface.xOf(tick * step, span))];
    surface.ink("line").fillRect(x, 4, 1, surface.height);
    const decimals = Math.max(0, -Math.floor(Math.log10(step)));
    const label = step >= 1000 ? `${ms / 1000} s` : `${step >= 1 ? thousands(ms) : ms.toFixed(decimals)} ms`;
    const pen = surface.ink("dim");
    if (x + 5 + pen.measureText(label).width < surface.width) pen.fillText(label, x + 5, 10);
  }
}
