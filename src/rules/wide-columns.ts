import type { Finding } from "./finding.ts";

export interface WideColumns {
  table: string;
  /** As the database names them, widest first. */
  columns: string[];
  /** What goes before a field in a lookup, by the foreign keys: "" or such as "article__". Null when unclear. */
  path: string | null;
}

const columnsByFinding = new WeakMap<Finding, WideColumns>();

export function withWideColumns(finding: Finding, wide: WideColumns): Finding {
  columnsByFinding.set(finding, wide);
  return finding;
}

/** Known for the very object that the rule returned, not for a copy. */
export function wideColumnsOf(finding: Finding): WideColumns | null {
  return columnsByFinding.get(finding) ?? null;
}
