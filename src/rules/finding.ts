import type { Evidence } from "../evidence/evidence.ts";
import type { EvidenceLine, Finding, Fix } from "./finding-schema.ts";
import type { UnrecordedTime } from "./gaps/long-gaps.ts";
import type { IndexAdvice } from "./indexes/advice.ts";
import type { Loop } from "./loops/find-loops.ts";
import type { WideColumns } from "./wide-columns.ts";

export type { EvidenceLine, Finding, Fix };

export const SEVERITIES = ["low", "medium", "high"] as const;
export type Severity = (typeof SEVERITIES)[number];
export type FixKind = NonNullable<Fix["kind"]>;

/** A finding with what its rule worked from, which the fixes and the causes go on with. No report holds `basis`. */
export interface Detected extends Finding {
  basis?: {
    loop?: Loop;
    index?: IndexAdvice;
    wide?: WideColumns;
    gap?: UnrecordedTime;
    /** Set by its remedy: no wider cause may speak for it. */
    standsAlone?: boolean;
  };
}

/** `earlier` holds the findings of the rules before it, so that one fault gives one finding. */
export type Rule = (evidence: Evidence, earlier: Detected[]) => Detected[];

export function withoutBasis({ basis: _, ...finding }: Detected): Finding {
  return finding;
}

export function advise(kind: FixKind | null, summary: string, more: Partial<Fix> = {}): Fix {
  const unknown = { argument: null, edit: null, snippet: null, effect: null, whyNoPatch: null };
  return { kind, summary, ...unknown, inferred: false, patchable: false, ...more };
}

/** By time or by count, since a coarse clock can put hundreds of queries at 0.0 ms. */
export function severityOf(ms: number, repeats: number): Severity {
  if (ms >= 250 || repeats >= 20) return "high";
  return ms >= 20 || repeats >= 5 ? "medium" : "low";
}

/** The one whose fix saves most first. Time that nothing explains has no saving and no queries, so it comes last. */
export function bySaving<One extends Pick<Finding, "savedMs" | "count">>(a: One, b: One): number {
  return b.savedMs - a.savedMs || b.count - a.count;
}
