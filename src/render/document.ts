import { shellWord } from "../common/shell.ts";

/** A report laid out as blocks, before it is given a format. Any text in it may be hostile; the formats escape it. */
export type Document = Block[];

export type Style = "strong" | "dim" | "code" | "link" | "bad" | "warn" | "good";

export interface Styled {
  text: string;
  style: Style;
}

/** A file and line. `file` is as reports give it: relative to the project's root, or as recorded. */
export interface Location {
  file: string;
  line: number;
}

/** A command of ours that the reader can run next, without the program's name. */
export interface Suggestion {
  words: string;
  /** The files of the patch that it prints, for git to apply. */
  patches?: string[];
}

export type Span = string | Styled | Location | Suggestion;
export type Text = Span | Span[];

export interface TableColumn {
  title: string;
  align?: "right";
  /** Gives way when the terminal is narrow. */
  flexible?: true;
}

export interface Facts {
  type: "facts";
  rows: [label: string, value: Text][];
  indented: boolean;
  /** The command that usually follows. */
  next?: Suggestion;
}

export type Block =
  | { type: "title"; text: Text }
  | { type: "heading"; text: Text }
  | { type: "paragraph"; lines: Text[] }
  | Facts
  | { type: "table"; columns: TableColumn[]; rows: Text[][]; footnotes?: (Text | null)[] }
  | { type: "code"; language: string; text: string };

const styled =
  (style: Style) =>
  (text: string): Styled => ({ text, style });

export const strong = styled("strong");
export const dim = styled("dim");
export const code = styled("code");
export const link = styled("link");
export const bad = styled("bad");
export const warn = styled("warn");
export const good = styled("good");

export const heading = (...text: Span[]): Block => ({ type: "heading", text });
export const paragraph = (...lines: Text[]): Block => ({ type: "paragraph", lines });

export function spansOf(text: Text): Span[] {
  return Array.isArray(text) ? text : [text];
}

export interface Layout {
  /** Null when the output is not a terminal, and so is neither wrapped nor cut. */
  width: number | null;
  colour: boolean;
  /** The path to print for a file of the project, so that it opens from where the user is. */
  pathOf(file: string): string;
  /** The report is on the demo recording, whose source is not the reader's to patch. */
  demo?: boolean;
  /** The reader calls tools, and is told the next call in place of the next command. */
  callsTools?: boolean;
}

export function factRows({ rows, next }: Facts, { callsTools }: Pick<Layout, "callsTools"> = {}): Facts["rows"] {
  return next && !callsTools ? [...rows, ["next", next]] : rows;
}

export function resolveSpan(span: Span, layout: Layout): { text: string; style: Style | null } {
  if (typeof span === "string") return { text: span, style: null };
  if ("words" in span) return { text: commandLine(span, layout), style: "code" };
  return "file" in span ? { text: `${layout.pathOf(span.file)}:${span.line}`, style: "code" } : span;
}

function commandLine({ words, patches }: Suggestion, { demo, pathOf }: Layout): string {
  if (demo) return `silk-inspect --demo ${words}`;
  if (!patches) return `silk-inspect ${words}`;
  // git applies a patch only under the folder that it runs in.
  const root = patches.some((file) => /^\.\.[/\\]/.test(pathOf(file))) ? `-C ${shellWord(pathOf("."))} ` : "";
  return `silk-inspect ${words} | git ${root}apply`;
}
