import { printableJson } from "../common/printable.ts";
import { clip } from "../common/wording.ts";

/** Of a default report, as it is printed. */
const MAX_REPORT_BYTES = 16_000;

export type Print<Report> = (report: Report, note: string | null) => string | Promise<string>;

interface Limits {
  /** Of one text, with its escapes. */
  bytes: number;
  /** Of a list that has no count of what it leaves out. */
  items: number;
}

const LIMITS: Limits[] = [
  { bytes: 4000, items: 100 },
  { bytes: 1000, items: 40 },
  { bytes: 400, items: 25 },
  { bytes: 200, items: 10 },
  { bytes: 100, items: 5 },
  { bytes: 50, items: 2 },
  { bytes: 40, items: 1 },
];
/** Code to apply or run, where a part would be taken for the whole. It does not count toward the size. */
const CODE = new Set(["patch", "replay"]);
/** Of a URL or a note, which are no use in part. */
const MIN_KEPT_BYTES = 400;
const FIELDS_NAMED = 8;

/**
 * Prints a report within the size promised. The caps on rows see to that for all but huge names, paths and lines;
 * those are cut here, ever shorter, and `print` is given the note that says so.
 */
export async function printFitted<Report extends object>(report: Report, print: Print<Report>): Promise<string> {
  const code = Object.entries(report).filter(([key, value]) => CODE.has(key) && value);
  const room = MAX_REPORT_BYTES + (code.length > 0 ? sizeOf(code) : 0);
  let printed = await print(report, null);
  for (const limits of LIMITS) {
    if (Buffer.byteLength(printed) <= room) break;
    const cut = new Set<string>();
    const shorter = shortenFields(report, limits, cut) as Report;
    const names = [...cut].slice(0, FIELDS_NAMED).join(", ") + (cut.size > FIELDS_NAMED ? " and others" : "");
    if (cut.size > 0) printed = await print(shorter, `Shortened to fit in 16 KB: ${names}. --all shows them whole.`);
  }
  return printed;
}

function shortenFields(fields: object, limits: Limits, cut: Set<string>): object {
  const shorter: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(fields)) {
    const bytes = key === "url" || key === "notes" ? Math.max(MIN_KEPT_BYTES, limits.bytes) : limits.bytes;
    // `omitted` counts on the rows beside it, and so does the next --offset.
    const counted = "omitted" in fields && Array.isArray(value) && typeof value[0] === "object";
    const own = { bytes, items: counted || key === "notes" ? Number.POSITIVE_INFINITY : limits.items };
    shorter[key] = CODE.has(key) ? value : shorten(key, value, own, limits, cut);
  }
  if ("runnable" in fields && shorter.runnable !== fields.runnable)
    return { ...shorter, runnable: null, doubt: "it is long, and --all shows it" };
  return shorter;
}

function shorten(key: string, value: unknown, own: Limits, inner: Limits, cut: Set<string>): unknown {
  if (typeof value === "string") {
    let text = clip(value, own.bytes);
    while (sizeOf(text) > own.bytes) text = clip(value, Math.floor(text.length * 0.8));
    if (text !== value) cut.add(key);
    return text;
  }
  if (Array.isArray(value)) {
    if (value.length > own.items) cut.add(key);
    return value.slice(0, own.items).map((item) => shorten(key, item, own, inner, cut));
  }
  return typeof value === "object" && value !== null ? shortenFields(value, inner, cut) : value;
}

function sizeOf(value: unknown): number {
  return Buffer.byteLength(printableJson(value));
}
