import { clip } from "../../common/wording.ts";

export interface Limits {
  characters: number;
  items: number;
}

/** A part of one of these would be taken for the whole. Their tools keep them small. */
const NEVER_CUT = ["patch", "runnable", "piece"];

/** Cuts long texts and the lists within rows, and adds the name of each such field to `cut`. */
export function shorten<Value>(value: Value, limits: Limits, cut: Set<string>, path: string[] = []): Value {
  if (typeof value === "string") {
    if (value.length > limits.characters) cut.add(path.join("."));
    return clip(value, limits.characters) as Value;
  }
  if (Array.isArray(value)) {
    const kept = value.length > limits.items && !isPaged(path) ? value.slice(0, limits.items) : value;
    if (kept !== value) cut.add(path.join("."));
    return kept.map((item) => shorten(item, limits, cut, path)) as Value;
  }
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, field]) => [
      key,
      NEVER_CUT.includes(key) ? field : shorten(field, limits, cut, [...path, key]),
    ]),
  ) as Value;
}

/** The next offset counts these rows as given. */
function isPaged(path: string[]): boolean {
  return /^(?:requests|queries|endpoints|hotspots|shapes|findings(?:\.(?:gone|new|remaining))?)$/.test(path.join("."));
}
