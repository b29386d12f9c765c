import { printable } from "../common/printable.ts";
import { clip, milliseconds, queryCount } from "../common/wording.ts";
import type { Place } from "../evidence/place.ts";
import { brief } from "../evidence/sql/brief.ts";
import { placesOf } from "../reports/places.ts";
import type { CheckFinding, CheckReport, Verdict } from "../reports/schema/recording-reports.ts";
import type { Cause } from "../rules/causes/cause-schema.ts";
import { breachMessage, seenIn, standingOf } from "./views/check.ts";

/** A file from the top of the repository; null for one that is not in it. */
export type RepositoryPath = (file: string) => string | null;

export interface Spot {
  path: string;
  line: number;
}

/** A finding or a broken budget, as a code host shows it. */
export interface Alert extends Verdict {
  rule: string;
  level: "error" | "warning" | "note";
  /** The first is the headline. None holds a control character. */
  lines: string[];
  /** The first is the line to mark. */
  spots: Spot[];
  fingerprint: string;
}

export function alertsOf({ causes, findings, breaches }: CheckReport, pathOf: RepositoryPath): Alert[] {
  const causeOf = new Map(causes.flatMap((cause) => cause.findings.map((index) => [findings[index], cause] as const)));
  const spotsOf = (places: (Place | null)[]): Spot[] => {
    const spots = places.flatMap((place) => {
      const path = place && pathOf(place.file);
      return place && path ? [{ path, line: Math.max(1, place.line) }] : [];
    });
    return [...new Map(spots.map((spot) => [`${spot.path}:${spot.line}`, spot])).values()];
  };
  const alerts = [
    ...breaches.map((breach) => ({
      ...verdictOf(breach, "warning"),
      rule: `budget-${breach.measure}`,
      lines: [breachMessage(breach), ...since(breach), `Worst: ${breach.request.url}`],
      spots: spotsOf([breach.location]),
      fingerprint: `${breach.measure} ${breach.endpoint}`,
    })),
    ...findings.map((finding) => ({
      ...verdictOf(finding, finding.severity === "low" ? "note" : "warning"),
      rule: finding.rule,
      lines: describe(finding, causeOf.get(finding), pathOf),
      spots: spotsOf([finding.mark, ...placesOf(finding)]),
      fingerprint: finding.fingerprint,
    })),
  ];
  return alerts.map((alert) => ({ ...alert, lines: alert.lines.map(printable) }));
}

function verdictOf({ fails, baseline }: Verdict, otherwise: Alert["level"]): Verdict & Pick<Alert, "level"> {
  return { fails, baseline, level: fails ? "error" : otherwise };
}

function since(verdict: Verdict): string[] {
  return verdict.baseline ? [`Against the baseline: ${standingOf(verdict)}`] : [];
}

function describe(finding: CheckFinding, cause: Cause | undefined, pathOf: RepositoryPath): string[] {
  const { message, count, totalMs, sql, request } = finding;
  const { fix } = cause ?? finding;
  const at = fix.edit ? `${pathOf(fix.edit.file) ?? fix.edit.file}:${fix.edit.line}  ` : "";
  return [
    `${message} (${count > 0 ? `${queryCount(count)}, ` : ""}${milliseconds(totalMs)})`,
    ...since(finding),
    ...(cause && cause.message !== message ? [`Cause: ${cause.message}`] : []),
    ...(sql ? [`Query: ${clip(brief(sql), 240)}`] : []),
    `Fix: ${fix.summary}`,
    ...(fix.snippet || at ? `${at}${fix.snippet ?? ""}`.trimEnd().split("\n") : []),
    `Seen in ${seenIn(finding)}`,
    `Worst: ${request.method} ${request.path} ${request.url}`,
  ];
}
