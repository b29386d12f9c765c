/** An expression or a statement of a Jinja template. A statement that has an end tag holds what stands before that. */
export interface JinjaNode {
  /** "" for an expression. */
  tag: string;
  tokens: string[];
  source: string;
  line: number;
  children: JinjaNode[];
}

// Bounded, since a line of minified script opens many that never close.
const MARKUP = /\{\{[-+]?(.{0,2000}?)[-+]?\}\}|\{%[-+]?(.{0,2000}?)[-+]?%\}|\{#.{0,20000}?#\}/gs;
const TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\w+|[=!<>]=|\S/g;
const HOLDS_CHILDREN = new Set(["for", "with", "block", "macro", "call", "raw"]);

export function parseJinja(text: string): JinjaNode[] {
  const root: JinjaNode = { tag: "", tokens: [], source: "", line: 0, children: [] };
  const open = [root];
  let [line, counted] = [1, 0];
  for (const { 0: source, 1: printed, 2: statement, index } of text.matchAll(MARKUP)) {
    line += text.slice(counted, index).split("\n").length - 1;
    counted = index;
    const tokens: string[] = (printed ?? statement)?.match(TOKEN) ?? [];
    if (tokens.length === 0) continue;
    const tag = printed === undefined ? (tokens.shift() ?? "") : "";
    const inner = open.at(-1) ?? root;
    if (open.length > 1 && tag === `end${inner.tag}`) open.pop();
    else if (inner.tag !== "raw") {
      const node = { tag, tokens, source: source.replace(/\s+/g, " "), line, children: [] };
      inner.children.push(node);
      if (HOLDS_CHILDREN.has(tag)) open.push(node);
    }
  }
  return root.children;
}

/** The parts between separators that are in no bracket. */
export function split(tokens: string[], separator: RegExp): string[][] {
  const parts: string[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (depth === 0 && separator.test(token)) parts.push([]);
    else parts.at(-1)?.push(token);
    depth += nesting(token);
  }
  return parts;
}

/** Takes the tokens up to the end of a bracket that has just been opened. */
export function takeBracketed(tokens: string[]): string[] {
  let depth = 1;
  const end = tokens.findIndex((token) => {
    depth += nesting(token);
    return depth === 0;
  });
  return end < 0 ? tokens.splice(0) : tokens.splice(0, end + 1).slice(0, -1);
}

function nesting(token: string): number {
  return /^[([{]$/.test(token) ? 1 : /^[)\]}]$/.test(token) ? -1 : 0;
}
