import { sumBy } from "../../common/collections.ts";
import { roundMs } from "../../common/wording.ts";
import type { Series } from "../../evidence/sql/series.ts";
import { type Detected, type Fix, SEVERITIES, type Severity, severityOf } from "../finding.ts";
import type { Cause } from "./cause-schema.ts";

/** A cause with its findings themselves. A report lists them by index. */
export interface FoundCause extends Omit<Cause, "findings" | "findingCount" | "omittedParts"> {
  findings: Detected[];
  /** All that it counts, where that may be more than its findings. */
  series?: Series[];
}

/** Findings that one edit of a queryset ends. */
export interface SharedEdit {
  findings: Detected[];
  message: string;
  fix: Fix;
}

export interface Cost {
  count: number;
  totalMs: number;
}

export function costOf(series: Series[]): Cost {
  return {
    count: sumBy(series, ({ queries }) => queries.length),
    totalMs: roundMs(sumBy(series, ({ queries }) => sumBy(queries, ({ ms }) => ms))),
  };
}

/** Each query counts as a millisecond more, since a coarse clock can put hundreds at 0.0 ms. */
export function weightOf({ count, totalMs }: Cost): number {
  return count + totalMs;
}

/** No lower than that of any of its findings. */
export function severityOfAll(findings: Detected[], savedMs: number, repeats: number): Severity {
  const all = [severityOf(savedMs, repeats), ...findings.map(({ severity }) => severity)];
  return SEVERITIES.findLast((severity) => all.includes(severity)) ?? "low";
}
