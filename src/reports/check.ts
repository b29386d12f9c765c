import { count } from "../common/wording.ts";
import type { Place } from "../evidence/place.ts";
import { installedPath } from "../evidence/stack/library.ts";
import { capList } from "./caps.ts";
import { type Baseline, compareBreach, compareFindings, toBaseline } from "./check/baseline.ts";
import { listByCause } from "./check/by-cause.ts";
import { isChanged } from "./check/changed-files.ts";
import { DEFAULT_FAIL_ON, type FailOn, isGrave } from "./check/gate.ts";
import { type ScanOptions, scan } from "./check/scan.ts";
import type { Tracked } from "./check/tracker.ts";
import type { Context } from "./context.ts";
import { listIgnored } from "./ignore/apply.ts";
import { IGNORE_NOTHING } from "./ignore/rule.ts";
import { placesOf } from "./places.ts";
import type { CheckFinding, CheckReport, Verdict } from "./schema/recording-reports.ts";

export interface CheckOptions extends ScanOptions {
  failOn?: FailOn;
  baseline?: Baseline;
  /** Keeps the findings that have a line in one of these files. */
  changed?: Set<string>;
}

export async function check(context: Context, options: CheckOptions = {}): Promise<CheckReport> {
  const { failOn, baseline, changed, ignore = IGNORE_NOTHING } = options;
  const scanned = await scan(context, options);
  const compared = baseline && compareFindings(scanned.tracked, baseline, scanned.endpoints);
  const all = scanned.tracked.map((one) => {
    const standing = compared?.standings.get(one) ?? null;
    const fails = standing?.state !== "known" && isGrave(one.worst.finding, failOn);
    return { ...toFinding(context, one, { fails, baseline: standing }, changed), tracked: one };
  });
  const findings = changed ? all.filter(({ mark }) => mark !== null) : all;
  const breaches = scanned.breaches.map((breach) => {
    const standing = baseline ? compareBreach(breach, baseline) : null;
    return { ...breach, fails: standing?.state !== "known", baseline: standing };
  });
  const listedBreaches = capList(context, inOrder(context, breaches), 20, 2500);
  const judged = [...findings, ...breaches];
  const homeless = changed ? scanned.tracked.filter((one) => !markOf(context, one)).length : 0;
  return {
    passed: !judged.some(({ fails }) => fails),
    failOn: failOn ?? DEFAULT_FAIL_ON,
    requestCount: scanned.requestCount,
    queryCount: scanned.queryCount,
    ...listByCause(inOrder(context, findings), context),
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

/** Every finding and broken budget there is now. */
export async function makeBaseline(context: Context, options: ScanOptions = {}): Promise<Baseline> {
  const { tracked, breaches } = await scan(context, options);
  return toBaseline(tracked, breaches);
}

function toFinding(context: Context, one: Tracked, verdict: Verdict, changed?: Set<string>): CheckFinding {
  const { worst, requestCount, endpoints, fingerprint } = one;
  return {
    ...worst.finding,
    ...verdict,
    request: worst.request,
    requestCount,
    endpoints: capList(context, [...endpoints].sort(), 3).shown,
    endpointCount: endpoints.size,
    fingerprint,
    mark: markOf(context, one, changed),
  };
}

function markOf({ checkout }: Context, { worst, places }: Tracked, changed?: Set<string>): Place | null {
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
