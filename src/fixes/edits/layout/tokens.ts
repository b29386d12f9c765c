// The syntax tree drops brackets, commas and comments, and layout is all about those.
import type { Span } from "../../../python/ast.ts";

export interface Token extends Span {
  text: string;
  /** The white space before it. */
  gap: string;
}

/** A statement, or the header of a compound one, from the start of its first line to the end of its last. */
export interface LogicalLine extends Span {
  tokens: Token[];
}

const STRING = ['"""', "'''"]
  .map((mark) => String.raw`${mark}(?:\\[^]|[^\\])*?${mark}`)
  .concat(['"', "'"].map((mark) => String.raw`${mark}(?:\\[^]|[^\\\n${mark}])*${mark}`))
  .join("|");
const NUMBER = String.raw`\d[\d_]*\.?[\d_]*(?:[eE][-+]\d+)?\w*`;
const OPERATOR = String.raw`->|(?:\*\*|//|<<|>>|[-+*/%&|^@<>=!:])=?`;
const TOKEN = new RegExp(
  String.raw`#.*|[a-zA-Z]{0,2}(?:${STRING})|${NUMBER}|[\w\x80-\uffff]+|${OPERATOR}|[^\s\\]`,
  "g",
);

export const opens = ({ text }: Token): boolean => text === "(" || text === "[" || text === "{";
export const closes = ({ text }: Token): boolean => text === ")" || text === "]" || text === "}";
export const isComment = ({ text }: Token): boolean => text.startsWith("#");
export const isString = (text: string): boolean => /^[a-z]{0,2}["']/i.test(text);

export function logicalLines(code: string): LogicalLine[] {
  const lines: LogicalLine[] = [];
  let [depth, end] = [0, 0];
  for (const { 0: text, index: from } of code.matchAll(TOKEN)) {
    const token = { text, from, to: from + text.length, gap: code.slice(end, from) };
    const line = lines.at(-1);
    if (line && (depth > 0 || !/(?<!\\)\n/.test(token.gap))) {
      line.tokens.push(token);
      line.to = token.to;
    } else lines.push({ tokens: [token], from: code.lastIndexOf("\n", from) + 1, to: token.to });
    depth += Number(opens(token)) - Number(closes(token));
    end = token.to;
  }
  return lines;
}
