import { endpointOf } from "../../evidence/http/endpoint.ts";
import type { Place } from "../../evidence/place.ts";
import type { FoundCause } from "../../rules/causes/cause.ts";
import type { Cause } from "../../rules/causes/cause-schema.ts";
import type { Detected } from "../../rules/finding.ts";
import { type Finding, SEVERITIES, withoutBasis } from "../../rules/finding.ts";
import { suppress } from "../ignore/apply.ts";
import type { Ignore } from "../ignore/rule.ts";
import type { Inspection } from "../inspection.ts";
import { detect, type Judged, judge, keyOf } from "../judge.ts";
import { placesOf } from "../places.ts";
import { present, toCause } from "../present.ts";
import type { Request, Suppressed } from "../schema/parts.ts";
import { type Identity, identify, siteOf, widthOf } from "./identity.ts";

export interface Tracked extends Identity {
  /** `cause` is what the finding is part of in that request. */
  worst: { finding: Finding; cause: Cause; request: Request };
  requestCount: number;
  lastRequestId: string;
  endpoints: Set<string>;
  /** From every request, by file and line. */
  places: Map<string, Place>;
  width: number;
}

/** Null when the source refutes the finding. */
type Site = { identity: Identity; named: Finding } | null;

/** A finding with its fix named. One that is suppressed has no cause. */
interface Example {
  finding: Detected;
  cause: FoundCause | undefined;
}

/** Gathers the findings of many requests by their identity. It keeps nothing of a request but its worst examples. */
export class Tracker {
  readonly all = new Map<string, Tracked>();
  readonly suppressed = new Map<string, Suppressed>();
  private readonly sites = new Map<string, Site>();
  private readonly ignore: Ignore;

  constructor(ignore: Ignore) {
    this.ignore = ignore;
  }

  async add(inspection: Inspection): Promise<void> {
    const findings = detect(inspection);
    // Reading the source is the dear part, so it waits for a new site or a new worst example.
    let judged: Map<string, Example> | undefined;
    const name = async (found: Finding): Promise<Example | undefined> => {
      judged ??= examplesOf(await judge(inspection, this.ignore, false, findings));
      return judged.get(keyOf(found));
    };
    for (const found of findings) {
      const siteKey = siteOf(found, inspection);
      if (!this.sites.has(siteKey)) {
        const one = (await name(found))?.finding;
        const site = one && {
          identity: identify(found, one, inspection),
          named: { ...withoutBasis(one), queryIds: [] },
        };
        this.sites.set(siteKey, site ?? null);
      }
      const site = this.sites.get(siteKey);
      if (!site) continue;
      const { key } = site.identity;
      const suppressed = suppress({ ...site.named, queryIds: found.queryIds }, inspection, this.ignore);
      if (suppressed) {
        this.suppressed.set(key, suppressed);
        continue;
      }
      const before = this.all.get(key)?.worst;
      const example = !before || byGravity(found, before.finding) < 0 ? await name(found) : undefined;
      const worst = example?.cause
        ? {
            finding: present(example.finding, inspection),
            cause: toCause(example.cause, [], inspection.context),
            request: inspection.summary,
          }
        : before;
      if (worst) this.count(site, worst, inspection, widthOf(found));
    }
  }

  private count(
    { identity, named }: NonNullable<Site>,
    worst: Tracked["worst"],
    { request }: Inspection,
    width: number,
  ): void {
    const tracked = this.all.get(identity.key) ?? unseen(identity, worst);
    this.all.set(identity.key, tracked);
    if (tracked.lastRequestId !== request.id) tracked.requestCount += 1;
    tracked.lastRequestId = request.id;
    tracked.worst = worst;
    tracked.width = Math.max(tracked.width, width);
    tracked.endpoints.add(endpointOf(request));
    for (const place of placesOf(named)) tracked.places.set(`${place.file}:${place.line}`, place);
  }
}

function examplesOf({ named, causes }: Judged): Map<string, Example> {
  const byKey = new Map(causes.flatMap((cause) => cause.findings.map((finding) => [keyOf(finding), cause] as const)));
  return new Map(named.map((finding) => [keyOf(finding), { finding, cause: byKey.get(keyOf(finding)) }]));
}

function unseen(identity: Identity, worst: Tracked["worst"]): Tracked {
  return { ...identity, worst, requestCount: 0, lastRequestId: "", endpoints: new Set(), places: new Map(), width: 0 };
}

/** The graver first. Each query counts as a millisecond, since a test database answers in none. */
export function byGravity(a: Finding, b: Finding): number {
  return (
    SEVERITIES.indexOf(b.severity) - SEVERITIES.indexOf(a.severity) ||
    b.count + b.savedMs - a.count - a.savedMs ||
    b.totalMs - a.totalMs
  );
}
