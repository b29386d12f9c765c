import { maxBy } from "../../common/collections.ts";
import { type Content, html, type Markup } from "./markup.ts";
import { bar } from "./parts.ts";

export interface Column<Row> {
  title: string;
  cell(row: Row): Content;
  /** A column with a figure sorts by it; any other, by its text. */
  figure?(row: Row): number;
  /** The one that takes the spare width, and on a phone a line of its own. */
  main?: true;
}

/** The page's script makes it sortable. */
export function table<Row>(columns: Column<Row>[], rows: Row[]): Markup {
  const kind = ({ main, figure }: Column<Row>): string => (main ? "main" : figure ? "number" : "word");
  const heads = columns.map((column) => html`<th scope="col" class="${kind(column)}">${column.title}</th>`);
  const cell = (column: Column<Row>, row: Row): Markup =>
    html`<td class="${kind(column)}" data-title="${column.title}" data-figure="${column.figure?.(row)}">${column.cell(row)}</td>`;
  const body = rows.map((row) => html`<tr>${columns.map((column) => cell(column, row))}</tr>`);
  return html`<div class="card table"><table><thead><tr>${heads}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function figureColumn<Row>(
  title: string,
  figure: (row: Row) => number,
  spell: (amount: number) => Content,
): Column<Row> {
  return { title, figure, cell: (row) => spell(figure(row)) };
}

/** Adds a bar to each cell, to the scale of the largest. `parts` divide a row's bar. */
export function withBars<Row>(column: Column<Row>, rows: Row[], parts: (row: Row) => [string, number][]): Column<Row> {
  const length = (row: Row | undefined): number => (row && column.figure?.(row)) ?? 0;
  const whole = length(maxBy(rows, length));
  return { ...column, cell: (row) => html`${column.cell(row)}${bar(whole, ...parts(row))}` };
}
