import { countBefore, type Query } from "./queries.ts";

export type Span = [fromMs: number, toMs: number];

const FEWEST_ROWS = 4;

/** Which queries the chart shows, and which of them stand out. */
export class View {
  readonly queries: Query[];
  readonly whole: Span;
  first = 0;
  shown: Query[];
  span: Span;
  highlight: ((query: Query) => boolean) | null = null;
  /** An index into `shown`. */
  pointed: number | null = null;
  /** What a drag has covered so far. */
  selection: Span | null = null;

  constructor(queries: Query[], totalMs: number) {
    this.queries = queries;
    this.shown = queries;
    this.whole = [0, Math.max(totalMs, endOf(queries), 0.001)];
    this.span = this.whole;
  }

  get zoomed(): boolean {
    return this.shown.length < this.queries.length;
  }

  show(first: number, amount: number): void {
    const length = Math.min(this.queries.length, Math.max(FEWEST_ROWS, Math.round(amount)));
    this.first = Math.max(0, Math.min(this.queries.length - length, Math.round(first)));
    this.shown = this.queries.slice(this.first, this.first + length);
    const from = this.shown[0]?.startMs ?? 0;
    this.span = this.zoomed ? [from, Math.max(endOf(this.shown), from + 0.001)] : this.whole;
    this.pointed = null;
  }

  showSpan([from, to]: Span): void {
    const next = countBefore(this.queries, from);
    const first = (this.queries[next - 1]?.endMs ?? 0) > from ? next - 1 : next;
    this.show(first, countBefore(this.queries, to) - first);
  }

  /** Keeps the row at `anchor`, from 0 to 1, where it is. */
  zoom(factor: number, anchor = 0.5): void {
    const { length } = this.shown;
    const amount = Math.max(FEWEST_ROWS, factor > 1 ? Math.floor(length / factor) : Math.ceil(length / factor));
    this.show(this.first + (length - amount) * anchor, amount);
  }

  pan(screens: number): void {
    this.show(this.first + this.shown.length * screens, this.shown.length);
  }

  /** Moves the pointer by rows, and the chart with it at either end. */
  step(rows: number): void {
    const wanted = this.pointed === null ? 0 : this.pointed + rows;
    const row = Math.max(0, Math.min(this.shown.length - 1, wanted));
    if (row !== wanted) this.show(this.first + rows, this.shown.length);
    this.pointed = row;
  }
}

function endOf(queries: Query[]): number {
  return queries.reduce((end, { endMs }) => Math.max(end, endMs), 0);
}
