import { printable, printableJson } from "../../common/printable.ts";
import { unicodeEscape } from "../../common/unprintable.ts";

/** HTML that is safe as it stands. Whatever else goes into `html` is text. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Markup | string | number | null | false | undefined | Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
// A terminal ignores these three, but a browser reorders the text around them.
const DIRECTION_MARKS = /[\u061c\u200e\u200f]/g;

/** A template whose values are escaped, for an element's content or a quoted attribute. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, index) => part.replace(/\n */g, "\n") + sourceOf(values[index])).join(""));
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join("");
  if (content === null || content === undefined || content === false) return "";
  return visible(String(content)).replace(/[&<>"']/g, (character) => ENTITIES[character] ?? "");
}

/** Text with its controls and direction marks spelled out. */
export function visible(text: string): string {
  return printable(text).replace(DIRECTION_MARKS, unicodeEscape);
}

/** A link if the address is http or https, and else the label alone. */
export function externalLink(address: string, label: Content): Markup {
  const safe = /^https?:\/\//i.test(address) && URL.canParse(address);
  return safe ? html`<a href="${new URL(address).href}" rel="noreferrer">${label}</a>` : html`${label}`;
}

/** With no `<` in it, nothing can close the element or open a comment. */
export function dataBlock(id: string, data: unknown): Markup {
  const json = new Markup(printableJson(data).replaceAll("<", unicodeEscape));
  return html`<script type="application/json" id="${id}">${json}</script>`;
}
