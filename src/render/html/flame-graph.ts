import { clip, count, milliseconds, percent, queryCount, thousands } from "../../common/wording.ts";
import type { Place } from "../../evidence/place.ts";
import type { Flame } from "../../reports/full-report/flames.ts";
import type { Cost } from "../../rules/causes/cause.ts";
import { type Content, html, type Markup } from "./markup.ts";
import { section } from "./parts.ts";

const ROW = 22;
const PLACE_LENGTH = 300;

interface Bar {
  flame: Flame;
  depth: number;
  /** All that stands to its left. */
  before: Cost;
}

export function flameGraphSection(root: Flame | null): Content {
  if (!root) return null;
  const bars = layOut({ flame: root, depth: 0, before: { count: 0, totalMs: 0 } });
  const rows = 1 + Math.max(...bars.map(({ depth }) => depth));
  const body = html`<div class="card">
    <div class="toolbar scripted"><div role="group" aria-label="Width">
    <button type="button" data-measure="count" aria-pressed="true">By queries</button>
    ${root.totalMs > 0 && html`<button type="button" data-measure="time" aria-pressed="false">By time in queries</button>`}
    </div><span class="hint small">Click a bar to zoom in, and one above it to zoom out.</span></div>
    <svg class="flames" height="${rows * ROW}">${bars.map((one) => bar(one, root))}</svg>
    <p class="dim small">Each bar stands under the line that led to it, and is as wide as its <output>queries</output>. Wrappers are folded, and a gap is what is too small to draw.</p>
    </div>`;
  const key = html`<i class="swatch rest"></i>a call <i class="swatch shape-1"></i>↻ in a loop <i class="swatch db"></i>a query`;
  return section("call-tree", "Call tree", body, key);
}

function layOut(parent: Bar): Bar[] {
  let next = parent.before;
  const below = parent.flame.children.flatMap((flame) => {
    const before = next;
    next = { count: before.count + flame.count, totalMs: before.totalMs + flame.totalMs };
    return layOut({ flame, depth: parent.depth + 1, before });
  });
  return [parent, ...below];
}

/** Placed by SVG's attributes, since the page's policy allows no style attribute; HTML inside, so that CSS fits the label. */
function bar({ flame, depth, before }: Bar, root: Flame): Markup {
  const extent = (measure: keyof Cost): string[] =>
    [before, flame].map((cost) => ((100 * cost[measure]) / (root[measure] || 1)).toFixed(3));
  const [x, width] = extent("count");
  const { tone, label, details } = describe(flame);
  const cost = [
    flame.is === "call" && count(flame.calls, "call"),
    `${queryCount(flame.count)} (${percent(flame.count, root.count)})`,
    milliseconds(flame.totalMs),
  ];
  const title = [cost.filter(Boolean).join(", "), details.map((line) => html`&#10;${line}`)];
  return html`<foreignObject x="${x}%" y="${depth * ROW}" width="${width}%" height="${ROW}" data-count="${x} ${width}" data-time="${extent("totalMs").join(" ")}"><button type="button" class="flame ${tone}" title="${title}"><span>${label}</span></button></foreignObject>`;
}

function describe(flame: Flame): { tone: string; label: Content; details: string[] } {
  if (flame.is === "request")
    return {
      tone: "rest",
      label: `The request: ${queryCount(flame.count)}, ${milliseconds(flame.totalMs)}`,
      details: [],
    };
  if (flame.is === "shape") {
    const label = html`${flame.count > 1 && html`<b>${thousands(flame.count)} ×</b> `}<code>${flame.sql}</code>`;
    return { tone: "db", label, details: [flame.sql, `query ${flame.queryId}`] };
  }
  const { place, label: code, calls, loops, folded } = flame;
  const name = place && clip(place.function ?? "", PLACE_LENGTH);
  const loopsHere = loops.length > 0;
  // The count stands by the line: it is the line that repeats, and not the function that holds it.
  const words = place
    ? html`${name} ${loopsHere && html`<b>${thousands(calls)} ×</b> `}<code>${code}</code>`
    : html`${code} ${loopsHere && html`<b>${count(calls, "turn")}</b>`}`;
  return {
    tone: loopsHere ? "shape-1" : "rest",
    label: [loopsHere && "↻ ", words],
    details: [
      code,
      ...(place ? [spell(place) + (name ? ` in ${name}` : "")] : []),
      ...loops.flatMap((loop) => (loop.place ? `loop ${spell(loop.place)}  ${loop.code}` : [])),
      ...(folded > 0 ? [`${count(folded, "call")} folded above it`] : []),
    ],
  };
}

function spell({ file, line }: Place): string {
  return `${clip(file, PLACE_LENGTH)}:${line}`;
}
