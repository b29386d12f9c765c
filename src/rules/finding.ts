export interface Place {
  /** Relative to the project's root when the file was found there, else as recorded. */
  file: string;
  line: number;
  function: string | null;
}

export const SEVERITIES = ["low", "medium", "high"] as const;
export type Severity = (typeof SEVERITIES)[number];

export type FixKind =
  | "select_related"
  | "prefetch_related"
  | "filtered_prefetch"
  | "annotate"
  | "undefer"
  | "batch"
  | "bulk_update"
  | "cache"
  | "add_index"
  | "expression_index";

export interface Fix {
  /** Null when the evidence does not point to one kind of change. */
  kind: FixKind | null;
  /** The lookup or field, as Django spells it. */
  argument: string | null;
  summary: string;
  /** The line to change: where the queryset is built, else the view or admin class. */
  edit: Place | null;
  /** Python in the user's own names. */
  snippet: string | null;
  /** Such as "41 queries become 1". */
  effect: string | null;
  /** Whether the names come from the database and the recording, with no source to confirm them. */
  inferred: boolean;
  /** Whether `silk-inspect fix` has a patch for it. */
  patchable: boolean;
  whyNoPatch: string | null;
}

export function advise(kind: FixKind | null, summary: string, more: Partial<Fix> = {}): Fix {
  const unknown = { argument: null, edit: null, snippet: null, effect: null, whyNoPatch: null };
  return { kind, summary, ...unknown, inferred: false, patchable: false, ...more };
}

export interface EvidenceLine {
  kind: "queries" | "feeder" | "frame" | "source" | "plan" | "time" | "warning";
  text: string;
}

export interface Finding {
  rule: string;
  severity: Severity;
  message: string;
  count: number;
  totalMs: number;
  /** About how much of `totalMs` the fix would save. Findings are ranked by it. */
  savedMs: number;
  sql: string | null;
  queryIds: number[];
  /** The line that ran the query. */
  location: Place | null;
  evidence: EvidenceLine[];
  fix: Fix;
}

/** By time or by count, since a coarse clock can put hundreds of queries at 0.0 ms. */
export function severityOf(ms: number, repeats: number): Severity {
  if (ms >= 250 || repeats >= 20) return "high";
  return ms >= 20 || repeats >= 5 ? "medium" : "low";
}
