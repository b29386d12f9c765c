import { clip } from "../common/wording.ts";
import { brief } from "../evidence/sql/brief.ts";
import type { Context } from "./context.ts";

const MAX_IDS = 20;
const MAX_SQL_LENGTH = 600;
const LIST_BYTES = 12_000;

export interface Capped<Item> {
  shown: Item[];
  /** How many more `--all` would give. */
  omitted: number;
}

/** The first items, up to a count and to a size as JSON, so that a report stays short whatever the request held. */
export function capList<Item>({ all }: Context, items: Item[], most: number, bytes = LIST_BYTES): Capped<Item> {
  if (all) return { shown: items, omitted: 0 };
  const shown: Item[] = [];
  let size = 0;
  for (const item of items.slice(0, most)) {
    size += sizeOf(item);
    if (size > bytes && shown.length > 0) break;
    shown.push(item);
  }
  return { shown, omitted: items.length - shown.length };
}

export function sizeOf(item: unknown): number {
  return Buffer.byteLength(JSON.stringify(item));
}

export function capIds({ all }: Context, ids: number[]): number[] {
  return all ? ids : ids.slice(0, MAX_IDS);
}

export function capSql({ all }: Context, shape: string): string {
  return all || shape.length <= MAX_SQL_LENGTH ? shape : clip(brief(shape), MAX_SQL_LENGTH);
}

export function capText({ all }: Context, text: string, length: number): string {
  return all ? text : clip(text, length);
}
