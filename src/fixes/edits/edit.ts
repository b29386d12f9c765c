import type { Span, Statement } from "../../python/ast.ts";
import type { Module } from "../../source/code/module.ts";

/** Replaces a span of a module's text. */
export interface Edit extends Span {
  module: Module;
  text: string;
  /** Previews leave these out. */
  isImport?: boolean;
}

export const insert = (module: Module, at: number, text: string): Edit => ({ module, from: at, to: at, text });

export function applyEdits(text: string, edits: Edit[], offset = 0): string {
  let result = "";
  let copied = 0;
  for (const edit of edits.toSorted((a, b) => a.from - b.from)) {
    result += text.slice(copied, edit.from - offset) + edit.text;
    copied = edit.to - offset;
  }
  return result + text.slice(copied);
}

/** The quote mark that a file mostly uses, docstrings apart. */
export function quoteOf({ text }: Module): string {
  const strings =
    text
      .match(/"""[\s\S]*?"""|'''[\s\S]*?'''|#.*|"[^"\n]*"|'[^'\n]*'/g)
      ?.filter((string) => !/^(?:"""|'''|#)/.test(string)) ?? [];
  return strings.filter((string) => string.startsWith("'")).length * 2 > strings.length ? "'" : '"';
}

export function quoted(module: Module, names: string[]): string[] {
  const mark = quoteOf(module);
  return names.map((name) => mark + name + mark);
}

export function endOfLine(module: Module, offset: number): number {
  const end = module.text.indexOf("\n", offset);
  return end < 0 ? module.text.length : end;
}

/** Lines of their own after the line that holds `offset`, and after its comment. */
export function insertLines(module: Module, offset: number, lines: string[]): Edit {
  return insert(module, endOfLine(module, offset), lines.map((line) => `\n${line}`).join(""));
}

/** Lines of their own before the line that holds `offset`. */
export function insertLinesAbove(module: Module, offset: number, lines: string[]): Edit {
  const start = module.startOfLine(module.lineAt(offset));
  return start === 0 ? insert(module, 0, `${lines.join("\n")}\n`) : insertLines(module, start - 1, lines);
}

/** Where a statement starts, with its decorators and the comments right above it. */
export function startOfComments(module: Module, statement: Statement): number {
  const { from } = ("decorators" in statement && statement.decorators[0]) || statement;
  let line = module.lineAt(from);
  // A line that holds quotes may be the end of a string.
  while (line > 1 && /^#(?!.*(?:"""|'''))/.test(module.lineText(line - 1))) line--;
  return module.startOfLine(line);
}

/** One level of indentation: what `inner` has more than the line of `outerAt`. */
export function indentStep(module: Module, inner: string, outerAt: number): string {
  return inner.slice(module.indentAt(outerAt).length);
}

export function startsItsLine(module: Module, offset: number): boolean {
  return module.text.slice(module.startOfLine(module.lineAt(offset)), offset).trim() === "";
}

/** Adds to a bracketed list as it is laid out: on its line, or each on a line of its own. */
export function appendItems(module: Module, list: Span, items: Span[], added: string[]): Edit[] {
  const last = items.at(-1);
  if (added.length === 0) return [];
  if (!last)
    return [
      insert(
        module,
        list.to - 1,
        added.join(", ") + (module.source(list).startsWith("(") && added.length === 1 ? "," : ""),
      ),
    ];
  const closesBelow = module.lineAt(list.to) > module.lineAt(last.to);
  const hasComma = /^\s*,/.test(module.text.slice(last.to, list.to));
  if (!closesBelow || !startsItsLine(module, last.from)) return [insert(module, last.to, `, ${added.join(", ")}`)];
  const indent = module.indentAt(last.from);
  const lines = added.map((item, index) => `${indent}${item}${hasComma || index < added.length - 1 ? "," : ""}`);
  return [...(hasComma ? [] : [insert(module, last.to, ",")]), insertLines(module, last.to, lines)];
}

/** The changed lines as one line of code, for a report. */
export function preview(all: Edit[], span?: Span): string | null {
  const edits = all.filter(({ isImport }) => !isImport);
  if (!edits[0]) return null;
  const { module } = edits[0];
  const around = span ?? edits[0];
  const onNewLines = edits.every((edit) => edit.text.startsWith("\n")) && around === edits[0];
  const from = module.startOfLine(module.lineAt(Math.min(around.from, ...edits.map((edit) => edit.from))));
  const to = endOfLine(module, Math.max(around.to, ...edits.map((edit) => edit.to)));
  const code = onNewLines
    ? edits.map((edit) => edit.text).join("")
    : applyEdits(module.text.slice(from, to), edits, from);
  return code
    .trim()
    .replace(/(?<!\s)\s+#[^\n"']*$/gm, "")
    .replace(/(?<!\s)[^\S\n]*\n\s*(?=[.)\]])|(?<=[([])\s*\n\s*/g, "")
    .replace(/(?<!\s)\s*\n\s*/g, " ");
}
