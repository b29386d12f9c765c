import { type Baseline, compareBreach, compareCauses, type Standing, toBaseline } from "../check/baseline.ts";
import type { Breach } from "../check/budgets.ts";
import type { Cause } from "../check/causes.ts";
import { isChanged } from "../check/changed-files.ts";
import { DEFAULT_FAIL_ON, type FailOn, isGrave } from "../check/gate.ts";
import { type ScanOptions, scan } from "../check/scan.ts";
import { type Ignored, listIgnored } from "../ignore/apply.ts";
import { IGNORE_NOTHING } from "../ignore/rule.ts";
import type { Finding, Place } from "../rules/finding.ts";
import { installedPath } from "../stack/library.ts";
import { count } from "../wording.ts";
import { capList } from "./caps.ts";
import type { Context } from "./context.ts";
import { placesOf } from "./places.ts";
import type { Request } from "./request.ts";

export interface CheckOptions extends ScanOptions {
  failOn?: FailOn;
  baseline?: Baseline;
  /** Keeps the causes that have a line in one of these files. */
  changed?: Set<string>;
}

export interface Verdict {
  fails: boolean;
  /** Null without a baseline. */
  baseline: Standing | null;
}

/** A cause, as its worst request shows it. */
export interface CheckFinding extends Finding, Verdict {
  request: Request;
  requestCount: number;
  endpoints: string[];
  endpointCount: number;
  fingerprint: string;
  /** The project's line to mark: with `changed`, one in a changed file. */
  mark: Place | null;
}

export interface CheckReport {
  passed: boolean;
  failOn: FailOn;
  requestCount: number;
  queryCount: number;
  /** What fails comes first. What the baseline knows is listed only under `all`. */
  findings: CheckFinding[];
  omitted: number;
  breaches: (Breach & Verdict)[];
  omittedBreaches: number;
  totals: Record<"failingFindings" | "failingBreaches" | "passing" | "known" | "gone" | "unchanged", number>;
  ignored: Ignored;
  notes: string[];
}

export async function check(context: Context, options: CheckOptions = {}): Promise<CheckReport> {
  const { failOn, baseline, changed, ignore = IGNORE_NOTHING } = options;
  const scanned = await scan(context, options);
  const compared = baseline && compareCauses(scanned.causes, baseline, scanned.endpoints);
  const all = scanned.causes.map((cause) => {
    const standing = compared?.standings.get(cause) ?? null;
    const fails = standing?.state !== "known" && isGrave(cause.worst.finding, failOn);
    return toFinding(context, cause, { fails, baseline: standing }, changed);
  });
  const findings = changed ? all.filter(({ mark }) => mark !== null) : all;
  const breaches = scanned.breaches.map((breach) => {
    const standing = baseline ? compareBreach(breach, baseline) : null;
    return { ...breach, fails: standing?.state !== "known", baseline: standing };
  });
  const listed = capList(context, inOrder(context, findings), 20, 9500);
  const listedBreaches = capList(context, inOrder(context, breaches), 20, 2500);
  const judged = [...findings, ...breaches];
  const homeless = changed ? scanned.causes.filter((cause) => !markOf(context, cause)).length : 0;
  return {
    passed: !judged.some(({ fails }) => fails),
    failOn: failOn ?? DEFAULT_FAIL_ON,
    requestCount: scanned.requestCount,
    queryCount: scanned.queryCount,
    findings: listed.shown,
    omitted: listed.omitted,
    breaches: listedBreaches.shown,
    omittedBreaches: listedBreaches.omitted,
    totals: {
      failingFindings: findings.filter(({ fails }) => fails).length,
      failingBreaches: breaches.filter(({ fails }) => fails).length,
      passing: findings.filter((one) => !one.fails && !isKnown(one)).length,
      known: judged.filter(isKnown).length,
      gone: compared?.gone ?? 0,
      unchanged: all.length - findings.length,
    },
    ignored: listIgnored(context, scanned.suppressed, ignore),
    notes: [
      ...scanned.notes,
      ...(homeless > 0 ? [`--changed-since left out ${count(homeless, "finding")} with no line in this project.`] : []),
    ],
  };
}

/** Every cause and broken budget there is now. */
export async function makeBaseline(context: Context, options: ScanOptions = {}): Promise<Baseline> {
  const { causes, breaches } = await scan(context, options);
  return toBaseline(causes, breaches);
}

function toFinding(context: Context, cause: Cause, verdict: Verdict, changed?: Set<string>): CheckFinding {
  const { worst, requestCount, endpoints, fingerprint } = cause;
  return {
    ...worst.finding,
    ...verdict,
    request: worst.request,
    requestCount,
    endpoints: capList(context, [...endpoints].sort(), 3).shown,
    endpointCount: endpoints.size,
    fingerprint,
    mark: markOf(context, cause, changed),
  };
}

function markOf({ checkout }: Context, { worst, places }: Cause, changed?: Set<string>): Place | null {
  const isOwn = (file: string): boolean => installedPath(file) === null && checkout.read(file) !== null;
  return (
    [...placesOf(worst.finding), ...places.values()].find(({ file }) =>
      changed ? isChanged(file, changed) : isOwn(file),
    ) ?? null
  );
}

function isKnown({ baseline }: Verdict): boolean {
  return baseline?.state === "known";
}

function inOrder<Item extends Verdict>({ all }: Context, items: Item[]): Item[] {
  const rank = (item: Item): number => (item.fails ? 0 : isKnown(item) ? 2 : 1);
  return items.filter((item) => all || !isKnown(item)).sort((a, b) => rank(a) - rank(b));
}
