// The caps on rows keep a report short, but for huge names, paths and lines. Those are cut here, for every interface.

import { printableJson } from "../common/printable.ts";
import type { Vocabulary } from "../common/vocabulary.ts";
import { clip } from "../common/wording.ts";

export interface Limits {
  /** Of one text, with its escapes. */
  bytes: number;
  /** Of a list that may lose items. */
  items: number;
}

export interface Shortened<Report> {
  report: Report;
  /** The fields that were cut: each one's name, by its dotted path. */
  cut: Map<string, string>;
}

/** To be tried in turn until the report fits; null leaves it whole. */
export const EVER_SHORTER: (Limits | null)[] = [
  null,
  { bytes: 4000, items: 100 },
  { bytes: 1000, items: 40 },
  { bytes: 400, items: 25 },
  { bytes: 200, items: 10 },
  { bytes: 100, items: 5 },
  { bytes: 50, items: 2 },
  { bytes: 40, items: 1 },
];
/** Code to apply or run, where a part would be taken for the whole. */
const NEVER_CUT = new Set(["patch", "replay", "piece"]);
/** Of a URL or a note, which are no use in part. */
const MIN_KEPT_BYTES = 400;

export function shorten<Report extends object>(
  report: Report,
  limits: Limits | null,
  say: Vocabulary,
): Shortened<Report> {
  const cut = new Map<string, string>();
  if (!limits) return { report, cut };
  const { bytes, items } = limits;
  const mark = (path: string[]): void => void cut.set(path.join("."), path.at(-1) ?? "");

  function shortenFields(fields: object, path: string[]): object {
    const shorter: Record<string, unknown> = {};
    for (const [name, value] of Object.entries(fields)) {
      const isWhole = path.length === 0 && NEVER_CUT.has(name);
      const most = keepsItems(report, fields, name, value) ? Number.POSITIVE_INFINITY : items;
      shorter[name] = isWhole ? value : shortenValue(value, [...path, name], most);
    }
    const lostRunnable = "runnable" in fields && "doubt" in fields && shorter.runnable !== fields.runnable;
    return lostRunnable ? { ...shorter, ...runnableWithheld(say) } : shorter;
  }

  function shortenValue(value: unknown, path: string[], most: number): unknown {
    if (typeof value === "string") {
      const isKept = path.at(-1) === "url" || path.at(-1) === "notes";
      const text = clipBytes(value, isKept ? Math.max(MIN_KEPT_BYTES, bytes) : bytes);
      if (text !== value) mark(path);
      return text;
    }
    if (Array.isArray(value)) {
      if (value.length > most) mark(path);
      return value.slice(0, most).map((item) => shortenValue(item, path, items));
    }
    return typeof value === "object" && value !== null ? shortenFields(value, path) : value;
  }

  return { report: shortenFields(report, []) as Report, cut };
}

/** A statement is given whole or not at all. */
export function runnableWithheld(say: Vocabulary): { runnable: null; doubt: string } {
  return { runnable: null, doubt: `it is long, and ${say.showsLongStatement}` };
}

/** The size of what `shorten` leaves alone, however long. */
export function neverCutBytes(report: object): number {
  const code = Object.entries(report).filter(([name, value]) => NEVER_CUT.has(name) && value);
  return code.length > 0 ? sizeOf(code) : 0;
}

/** Whether something counts on every item of this list: `omitted`, the next offset, or an index into it. */
function keepsItems(report: { findings?: unknown }, holder: object, name: string, list: unknown): boolean {
  // A comparison's findings are three lists under one name.
  if (holder === report || holder === report.findings) return true;
  const first: unknown = Array.isArray(list) ? list[0] : undefined;
  return typeof first === "number" ? name === "findings" : typeof first === "object" && "omitted" in holder;
}

function clipBytes(whole: string, bytes: number): string {
  let text = clip(whole, bytes);
  while (sizeOf(text) > bytes) text = clip(whole, Math.floor(text.length * 0.8));
  return text;
}

function sizeOf(value: unknown): number {
  return Buffer.byteLength(printableJson(value));
}
