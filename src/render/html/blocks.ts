import { type Block, factRows, type Span, spansOf, type Text } from "../document.ts";
import { type Content, externalLink, html, type Markup } from "./markup.ts";

/** What the text views lay out, so that a page words a thing as the terminal does. */
export function blocks(document: Block[]): Markup[] {
  return document.map(block);
}

function block(one: Block): Markup {
  switch (one.type) {
    case "title":
    case "heading":
      return html`<h3>${spans(one.text)}</h3>`;
    case "paragraph":
      return html`${one.lines.map((line) => html`<p>${spans(line)}</p>`)}`;
    case "facts":
      return facts(factRows(one).map(([label, value]) => [label, spans(value)]));
    default:
      throw new Error(`A page lays out its own ${one.type} blocks.`);
  }
}

/** A row with no label continues the one above it. */
export function facts(rows: [label: string, value: Content][]): Markup {
  return html`<dl class="facts">${rows.map(([label, value]) => html`${label && html`<dt>${label}</dt>`}<dd>${value}</dd>`)}</dl>`;
}

export function spans(text: Text): Markup {
  return html`${spansOf(text).map(span)}`;
}

function span(one: Span): Content {
  if (typeof one === "string") return one;
  if ("file" in one) return html`<code class="place">${one.file}:${one.line}</code>`;
  if ("words" in one) return html`<code>silk-inspect ${one.words}</code>`;
  if (one.style === "link") return externalLink(one.text, one.text);
  return one.style === "code" ? html`<code>${one.text}</code>` : html`<span class="${one.style}">${one.text}</span>`;
}
