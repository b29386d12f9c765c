import type { Request } from "../../reports/schema/parts.ts";
import { statusSpan } from "../views/common.ts";
import { spans } from "./blocks.ts";
import { type Content, externalLink, html, type Markup } from "./markup.ts";

export function section(id: string, title: string, body: Content, aside: Content = null): Markup {
  return html`<section id="${id}"><div class="section-head"><h2>${title}</h2>${aside && html`<p>${aside}</p>`}</div>${body}</section>`;
}

export function masthead(kind: string, title: Content, line: Content): Markup {
  return html`<p class="brand"><b>silk-inspect</b> ${kind}</p><h1>${title}</h1><p class="meta">${line}</p>`;
}

export function endpointName({ method, path }: Pick<Request, "method" | "path">): Markup {
  return html`<span class="method">${method}</span> <bdi>${path}</bdi>`;
}

export function requestLine(request: Request): Markup {
  const { view, startedAt, url } = request;
  const moment = startedAt.replace(/^(.{10})T(.{8})[.\d]*Z$/, "$1 $2 UTC");
  const items = [spans(statusSpan(request)), view, moment, externalLink(url, "Open in Silk")];
  return html`${items.map((item) => item && html`<span>${item}</span> `)}`;
}

export interface Figure {
  label: string;
  value: Content;
  note?: Content;
}

export function figures(list: Figure[]): Markup {
  return html`<dl class="figures">${list.map(
    ({ label, value, note }) =>
      html`<div><dt>${label}</dt><dd>${value}</dd>${note && html`<dd class="note">${note}</dd>`}</div>`,
  )}</dl>`;
}

export function badge(tone: string, label: string): Markup {
  return html`<span class="badge ${tone}">${label}</span>`;
}

/** Parts of a whole, side by side. SVG, since the page's policy allows no style attribute. */
export function bar(whole: number, ...parts: [tone: string, amount: number][]): Markup {
  let left = 0;
  const rectangles = parts.map(([tone, amount]) => {
    const [x, width] = [left, whole > 0 ? (100 * Math.max(0, amount)) / whole : 0];
    left += width;
    return html`<rect class="${tone}" x="${x.toFixed(2)}%" width="${width.toFixed(2)}%" height="100%"/>`;
  });
  return html`<svg class="bar" aria-hidden="true">${rectangles}</svg>`;
}

export function command(words: string): Markup {
  return html`<code class="command">silk-inspect ${words}</code>`;
}

export function notesSection(notes: string[]): Content {
  const items = notes.map((note) => html`<li>${note}</li>`);
  return notes.length > 0 && section("notes", "Notes", html`<ul class="notes">${items}</ul>`);
}
