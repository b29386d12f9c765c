import { type Content, html, type Markup } from "./markup.ts";

// The groups are a keyword, a literal and a comment. A quoted name is matched only so that no keyword is seen in it.
const SQL =
  /"[^"]*"|\b(SELECT|DISTINCT|FROM|WHERE|AND|OR|NOT|IN|IS|NULL|LIKE|BETWEEN|EXISTS|AS|ON|(?:INNER |LEFT |OUTER )*JOIN|(?:GROUP|ORDER) BY|HAVING|ASC|DESC|LIMIT|OFFSET|UNION|UPDATE|SET|DELETE|CASE|WHEN|THEN|ELSE|END)\b|('[^']*'|\?)/g;
const PYTHON =
  /\b(def|class|return|yield|for|while|in|if|elif|else|not|and|or|is|with|as|import|from|try|except|raise|lambda|async|await|None|True|False)\b|("[^"]*"|'[^']*')|(#.*)/g;
const TOKENS = ["keyword", "literal", "comment"];

export function sql(text: string): Markup {
  return html`<code>${coloured(text, SQL)}</code>`;
}

export function python(line: string): Markup {
  return html`<code>${coloured(line.replaceAll("\t", "    "), PYTHON)}</code>`;
}

function coloured(text: string, pattern: RegExp): Content[] {
  const pieces: Content[] = [];
  let copied = 0;
  for (const match of text.matchAll(pattern)) {
    const token = TOKENS.find((_, group) => match[group + 1] !== undefined);
    if (!token) continue;
    pieces.push(text.slice(copied, match.index), html`<span class="${token}">${match[0]}</span>`);
    copied = match.index + match[0].length;
  }
  return [...pieces, text.slice(copied)];
}

export interface Line {
  number: number | null;
  text: string;
  mark?: "added" | "removed" | "culprit" | "gap";
}

export function listing(caption: Content, lines: Line[]): Markup {
  const rows = lines.map(
    ({ number, text, mark }) => html`<div class="line ${mark}" data-number="${number}">${python(text)}</div>`,
  );
  return html`<figure class="listing"><figcaption>${caption}</figcaption><div class="lines"><div>${rows}</div></div></figure>`;
}
