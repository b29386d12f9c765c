import { groupBy } from "../../common/collections.ts";
import { clip, milliseconds, queryCount } from "../../common/wording.ts";
import { installedPath } from "../../evidence/stack/library.ts";
import { placesOf } from "../places.ts";
import type { Breach, Standing } from "../schema/recording-reports.ts";
import type { Measure } from "./budgets.ts";
import type { Tracked } from "./tracker.ts";

export interface KnownFinding {
  file: string | null;
  function: string | null;
  rule: string;
  table: string | null;
  endpoints: string[];
  width: number;
  subject: string;
  fingerprint: string;
}

export interface KnownBreach {
  endpoint: string;
  measure: Measure;
  /** Of `ms`, the time; else the distinct queries. */
  size: number;
}

export interface Baseline {
  findings: KnownFinding[];
  budgets: KnownBreach[];
}

const NEW: Standing = { state: "new", reason: null };
/** Times differ this much between two runs of the same code. */
const TIME_MARGIN = 2;

export function toBaseline(tracked: Tracked[], breaches: Breach[]): Baseline {
  return { findings: tracked.map(toKnown), budgets: breaches.map(toKnownBreach) };
}

function toKnown({ worst: { finding }, endpoints, width, subject, fingerprint }: Tracked): KnownFinding {
  const [place] = placesOf(finding);
  return {
    file: place ? (installedPath(place.file) ?? place.file) : null,
    function: place?.function ?? null,
    rule: finding.rule,
    table: /(?:FROM|UPDATE) ["`]?(\w+)/.exec(finding.sql ?? "")?.[1] ?? null,
    endpoints: [...endpoints].sort(),
    width,
    subject,
    fingerprint,
  };
}

function toKnownBreach({ endpoint, measure, actual, distinctQueries }: Breach): KnownBreach {
  return { endpoint, measure, size: measure === "ms" ? Math.ceil(actual) : distinctQueries };
}

/** From the surest sign to the weakest: the last two are of code that was renamed, or moved to another file. */
const LIKENESSES: ((now: KnownFinding, was: KnownFinding) => boolean)[] = [
  (now, was) => now.fingerprint === was.fingerprint && shareEndpoint(now, was),
  (now, was) => now.fingerprint === was.fingerprint,
  shareEndpoint,
  (now, was) => /^\w/.test(now.function ?? "") && now.function === was.function,
];

function shareEndpoint(now: KnownFinding, was: KnownFinding): boolean {
  return now.endpoints.some((endpoint) => was.endpoints.includes(endpoint));
}

/** Each entry excuses one finding only, so a copy of a known loop is new. `checked` holds this run's endpoints. */
export function compareFindings(
  tracked: Tracked[],
  { findings }: Baseline,
  checked: Set<string>,
): { standings: Map<Tracked, Standing>; gone: number } {
  const standings = new Map(tracked.map((one) => [one, NEW]));
  const unpaired = new Map(tracked.map((one) => [one, toKnown(one)]));
  const spare = groupBy(findings, ({ subject }) => subject);
  for (const isLike of LIKENESSES) {
    for (const [one, now] of unpaired) {
      const candidates = spare.get(one.subject) ?? [];
      const was = candidates.find((candidate) => isLike(now, candidate));
      if (!was) continue;
      candidates.splice(candidates.indexOf(was), 1);
      unpaired.delete(one);
      standings.set(one, standing(howWorse(now, was, checked)));
    }
  }
  const gone = [...spare.values()].flat().filter(({ endpoints }) => endpoints.every((name) => checked.has(name)));
  return { standings, gone: gone.length };
}

function howWorse(now: KnownFinding, was: KnownFinding, checked: Set<string>): string | null {
  if (now.width > was.width) return `${queryCount(now.width)} a turn, up from ${was.width}`;
  const reached = now.endpoints.filter((endpoint) => !was.endpoints.includes(endpoint));
  // An endpoint that is no longer recorded may be one of these under its old name.
  const vanished = was.endpoints.filter((endpoint) => !checked.has(endpoint));
  return reached.length > vanished.length ? `it now also slows ${clip(reached.join(", "), 200)}` : null;
}

export function compareBreach(breach: Breach, { budgets }: Baseline): Standing {
  const { endpoint, measure, size } = toKnownBreach(breach);
  const was = budgets.find((known) => known.endpoint === endpoint && known.measure === measure);
  if (!was) return NEW;
  if (measure === "ms") return standing(size > TIME_MARGIN * was.size ? `up from ${milliseconds(was.size)}` : null);
  return standing(size > was.size ? `${queryCount(size)} with each loop counted once, up from ${was.size}` : null);
}

function standing(reason: string | null): Standing {
  return { state: reason === null ? "known" : "worse", reason };
}
