/** A variable or a tag of a Django template. A tag that has an end tag holds what stands before that. */
export interface TemplateNode {
  /** "" for a variable. */
  tag: string;
  words: string[];
  line: number;
  children: TemplateNode[];
}

// Bounded, since a line of minified script opens many that never close.
const TOKEN = /\{\{(.{0,2000}?)\}\}|\{%(.{0,2000}?)%\}|\{#.{0,2000}?#\}/g;
const WORD = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
const HOLDS_CHILDREN = new Set(["for", "with", "block", "comment", "verbatim"]);

export function parseTemplate(text: string): TemplateNode[] {
  const root: TemplateNode = { tag: "", words: [], line: 0, children: [] };
  const open = [root];
  for (const [index, line] of text.split("\n").entries()) {
    for (const [, variable, tagged] of line.matchAll(TOKEN)) {
      const words = variable === undefined ? (tagged?.match(WORD) ?? []) : [variable.replace(/\s*\|\s*/g, "|").trim()];
      const tag = variable === undefined ? (words.shift() ?? "comment-line") : "";
      const inner = open.at(-1) ?? root;
      if (open.length > 1 && tag === `end${inner.tag}`) open.pop();
      else if (inner.tag !== "comment" && inner.tag !== "verbatim") {
        const node = { tag, words, line: index + 1, children: [] };
        inner.children.push(node);
        if (HOLDS_CHILDREN.has(tag)) open.push(node);
      }
    }
  }
  return root.children;
}
