import type { QueryRecord } from "../../database/store/records.ts";
import type { Reading } from "./reading.ts";

export interface Query extends Readonly<QueryRecord> {
  shape: string;
  /** The reading of some query with this template; null when the text has no reading. */
  template: Reading | null;
  values: string[];
}

/** Keeps no text, which is most of a query's size: the template and the values spell it exactly. */
export class TemplatedQuery implements Query {
  declare readonly id: number;
  declare readonly ms: number | null;
  declare readonly startedAt: number | null;
  declare readonly stack: string;
  declare readonly shape: string;
  declare readonly template: Reading;
  declare readonly values: string[];

  constructor(record: Omit<QueryRecord, "text">, template: Reading, values: string[]) {
    this.id = record.id;
    this.ms = record.ms;
    this.startedAt = record.startedAt;
    this.stack = record.stack;
    this.shape = template.shape;
    this.template = template;
    this.values = values;
  }

  get text(): string {
    return this.template.pieces.reduce((text, piece, index) => text + this.values[index - 1] + piece);
  }
}
