import { groupBy } from "../../../common/collections.ts";
import type { Span } from "../../../python/ast.ts";
import type { Module } from "../../../source/code/module.ts";
import { applyEdits, type Edit, endOfLine } from "../edit.ts";
import { formatInnerLine, formatStatement, PRAGMA } from "./format.ts";
import { type Style, widthOf } from "./print.ts";
import { closes, isComment, type LogicalLine, logicalLines, opens, type Token } from "./tokens.ts";

/** Edits to the same effect that keep to a line length. One that needs no wrapping is returned as it is. */
export function wrapEdits(module: Module, edits: Edit[], width: number): Edit[] {
  const lines = logicalLines(module.text);
  const style = { width, step: stepOf(module, lines) };
  const startOf = ({ from }: Edit): number =>
    lines.find((line) => line.from <= from && from <= endOfLine(module, line.to))?.from ??
    module.startOfLine(module.lineAt(from));
  return [...groupBy(edits, startOf)].flatMap(([from, own]) => {
    const end = lines.find((line) => line.from === from)?.to ?? from;
    const span = { from, to: endOfLine(module, Math.max(end, ...own.map(({ to }) => to))) };
    const wasTooLong = ({ from, text }: Edit): boolean =>
      !text.startsWith("\n") && isTooLong(module.indentAt(from) + module.lineText(module.lineAt(from)), style);
    if (own.some(wasTooLong) || isExempt(module, span)) return own;
    const before = module.source(span);
    const after = applyEdits(before, own, span.from);
    const text = wrap(before, after, style);
    return text === after ? own : [{ module, ...span, text }];
  });
}

/** `after` is the statement `before` as edited, and any new ones around it. */
function wrap(before: string, after: string, style: Style): string {
  const [original] = logicalLines(before);
  const wasFormatted = original && formatStatement(original.tokens, marginOf(before), style) === before.trimEnd();
  const oldLines = new Set(before.split("\n"));
  const overflows = (line: string): boolean => isTooLong(line, style) && !oldLines.has(line);

  return logicalLines(after).reduceRight((text, line) => {
    const code = after.slice(line.from, line.to);
    const whole = (): string | null => formatStatement(line.tokens, marginOf(code), style);
    let wrapped: string | null = null;
    // What a formatter laid out is kept as it would have it. In other code, as few lines move as can.
    if (wasFormatted && before.includes("\n") && code.includes("\n")) wrapped = whole();
    else if (code.split("\n").some(overflows)) wrapped = wrapInnerLines(after, line, overflows, style) ?? whole();
    return wrapped === null ? text : text.slice(0, line.from) + wrapped + text.slice(line.to);
  }, after);
}

/** Null unless all that overflows stands on lines of its own between the statement's brackets. */
function wrapInnerLines(
  text: string,
  line: LogicalLine,
  overflows: (line: string) => boolean,
  style: Style,
): string | null {
  const { tokens } = line;
  let code = text.slice(line.from, line.to);
  if (code.includes("\\\n")) return null;
  for (let last = tokens.length - 1; last >= 0; last--) {
    const { to } = tokens[last] as Token;
    if (!startsLine(tokens[last + 1]) || !overflows(text.slice(text.lastIndexOf("\n", to - 1) + 1, to))) continue;
    const [first, end] = balancedLines(tokens, last);
    const [own, next] = [tokens.slice(first, end), tokens.slice(end).find((token) => !isComment(token))];
    const from = text.lastIndexOf("\n", own[0]?.from) + 1;
    const wrapped = first > 0 && next && formatInnerLine(own, marginOf(text.slice(from)), style, closes(next));
    if (!wrapped) return null;
    code = code.slice(0, from - line.from) + wrapped + code.slice((own.at(-1)?.to ?? 0) - line.from);
    last = first;
  }
  return code;
}

/** The range of tokens of the fewest whole lines around one that close all the brackets that they open. */
function balancedLines(tokens: Token[], index: number): [first: number, end: number] {
  let [first, end] = [index, index + 1];
  for (;;) {
    while (first > 0 && !startsLine(tokens[first])) first--;
    while (!startsLine(tokens[end])) end++;
    let [depth, lowest] = [0, 0];
    for (const token of tokens.slice(first, end)) {
      depth += Number(opens(token)) - Number(closes(token));
      lowest = Math.min(lowest, depth);
    }
    if (lowest < 0 && first > 0) first--;
    else if (depth > 0 && end < tokens.length) end++;
    else return [first, end];
  }
}

/** True past the last token too. */
function startsLine(token: Token | undefined): boolean {
  return token?.gap.includes("\n") ?? true;
}

function isTooLong(line: string, { width }: Style): boolean {
  return widthOf(line.replace(PRAGMA, "")) > width;
}

function isExempt(module: Module, span: Span): boolean {
  const switches = module.text.slice(0, span.from).match(/(?<=^[ \t]*# ?fmt: ?)(?:on|off)/gm);
  return switches?.at(-1) === "off" || /# ?fmt: ?skip/.test(module.source(span));
}

function marginOf(code: string): string {
  return /^[ \t]*/.exec(code)?.[0] ?? "";
}

function stepOf(module: Module, lines: LogicalLine[]): string {
  const indented = lines.find((line) => /^[ \t]+[^\s#]/.test(module.source(line)));
  return indented ? marginOf(module.source(indented)) : "    ";
}
