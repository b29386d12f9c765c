import { sumBy } from "../common/collections.ts";
import type { Block, Layout } from "./document.ts";
import { type Paint, piecesOf, widthOf, wrap } from "./terminal-text.ts";

const GAP = 2;
const NARROWEST = 16;
// cli-table3 takes time by the square of its rows.
const ROWS_AT_ONCE = 50;
const BORDERS =
  "top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid";
const chars = { ...Object.fromEntries(BORDERS.split(" ").map((name) => [name, ""])), middle: " ".repeat(GAP) };

export async function tableLines(
  { columns, rows, footnotes }: Extract<Block, { type: "table" }>,
  layout: Layout,
  paint: Paint,
): Promise<string[]> {
  const { default: Table } = await import("cli-table3");
  const cells = [
    columns.map(({ title }) => [{ text: title, style: "dim" as const }]),
    ...rows.map((row) => row.map((cell) => piecesOf(cell, layout))),
  ];
  const colWidths = columns.map((_, index) =>
    cells.reduce(
      (widest, row) =>
        Math.max(
          widest,
          sumBy(row[index] ?? [], ({ text }) => widthOf(text)),
        ),
      1,
    ),
  );
  const flexible = columns.findIndex((column) => column.flexible);
  const excess = sumBy(colWidths, (width) => width + GAP) - GAP - (layout.width ?? Number.POSITIVE_INFINITY);
  if (flexible >= 0 && excess > 0) colWidths[flexible] = Math.max(NARROWEST, (colWidths[flexible] ?? 0) - excess);

  const lines: string[] = [];
  for (let start = 0; start < cells.length; start += ROWS_AT_ONCE) {
    const style = { head: [], border: [], "padding-left": 0, "padding-right": 0 };
    const table = new Table({
      chars,
      colWidths: [...colWidths],
      colAligns: columns.map(({ align }) => align ?? "left"),
      style,
    });
    table.push(...cells.slice(start, start + ROWS_AT_ONCE).map((row) => row.map((cell) => cell.map(paint).join(""))));
    lines.push(
      ...table
        .toString()
        .split("\n")
        .map((line) => line.trimEnd()),
    );
  }
  return lines.flatMap((line, index) => {
    const note = footnotes?.[index - 1];
    return note
      ? [
          line,
          ...wrap(piecesOf(note, layout), layout.width && layout.width - GAP, paint).map(
            (text) => " ".repeat(GAP) + text,
          ),
        ]
      : [line];
  });
}
