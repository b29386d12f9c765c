import stringWidth from "string-width";
import { printable } from "../common/printable.ts";
import { type Layout, resolveSpan, type Style, spansOf, type Text } from "./document.ts";

export interface Piece {
  text: string;
  style: Style | null;
}

export type Paint = (piece: Piece) => string;

export function widthOf(text: string): number {
  return /^[ -~\u2026]*$/.test(text) ? text.length : stringWidth(text);
}

export function piecesOf(text: Text, layout: Layout): Piece[] {
  return spansOf(text)
    .map((span) => resolveSpan(span, layout))
    .map((piece) => ({ ...piece, text: printable(piece.text) }));
}

export async function painter(colour: boolean): Promise<Paint> {
  if (!colour) return ({ text }) => text;
  const { Chalk } = await import("chalk");
  const chalk = new Chalk({ level: 1 });
  const styles = {
    strong: chalk.bold,
    dim: chalk.dim,
    code: chalk.cyan,
    link: chalk.dim,
    bad: chalk.bold.red,
    warn: chalk.yellow,
    good: chalk.green,
  };
  return ({ text, style }) => (style ? styles[style](text) : text);
}

/** Breaks lines at spaces only, so that URLs and paths stay whole. */
export function wrap(pieces: Piece[], width: number | null, paint: Paint): string[] {
  if (width === null) return [pieces.map(paint).join("")];
  const lines: Piece[][] = [[]];
  let used = 0;
  let gap = "";
  for (const { text, style } of pieces) {
    for (const word of text.match(/ +|[^ ]+/g) ?? []) {
      if (word.startsWith(" ")) {
        gap += word;
        continue;
      }
      if (gap && used > 0 && used + gap.length + widthOf(word) > width) {
        lines.push([]);
        [used, gap] = [0, ""];
      }
      const line = lines.at(-1) ?? [];
      const last = line.at(-1);
      if (last?.style === style) last.text += gap + word;
      else line.push({ text: gap + word, style });
      used += gap.length + widthOf(word);
      gap = "";
    }
  }
  return lines.map((line) => line.map(paint).join(""));
}
