import { endpointOf } from "../../evidence/http/endpoint.ts";
import type { Place } from "../../evidence/place.ts";
import { type Finding, SEVERITIES, withoutBasis } from "../../rules/finding.ts";
import { runRules } from "../../rules/run-rules.ts";
import { keyOf, present, withRemedies } from "../findings.ts";
import { suppress } from "../ignore/apply.ts";
import type { Ignore } from "../ignore/rule.ts";
import type { Inspection } from "../inspection.ts";
import { placesOf } from "../places.ts";
import type { Request, Suppressed } from "../schema/parts.ts";
import { type Identity, identify, siteOf, widthOf } from "./identity.ts";

export interface Tracked extends Identity {
  worst: { finding: Finding; request: Request };
  requestCount: number;
  lastRequestId: string;
  endpoints: Set<string>;
  /** From every request, by file and line. */
  places: Map<string, Place>;
  width: number;
}

/** Null when the source refutes the finding. */
type Site = { identity: Identity; named: Finding } | null;

/** Gathers the findings of many requests by cause. It keeps nothing of a request but its worst examples. */
export class Tracker {
  readonly all = new Map<string, Tracked>();
  readonly suppressed = new Map<string, Suppressed>();
  private readonly sites = new Map<string, Site>();
  private readonly ignore: Ignore;

  constructor(ignore: Ignore) {
    this.ignore = ignore;
  }

  async add(inspection: Inspection): Promise<void> {
    const findings = runRules(inspection, inspection.context.ownFindings?.(inspection));
    // Reading the source is the dear part, so it waits for a new site or a new worst example.
    let named: Map<string, Finding> | undefined;
    const name = async (found: Finding): Promise<Finding | undefined> => {
      named ??= new Map((await withRemedies(findings, inspection, false)).findings.map((one) => [keyOf(one), one]));
      return named.get(keyOf(found));
    };
    for (const found of findings) {
      const siteKey = siteOf(found, inspection);
      if (!this.sites.has(siteKey)) {
        const one = await name(found);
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
      const worst = example ? { finding: present(example, inspection), request: inspection.summary } : before;
      if (worst) this.count(site, worst, inspection, widthOf(found));
    }
  }

  private count(
    { identity, named }: NonNullable<Site>,
    worst: Tracked["worst"],
    { request }: Inspection,
    width: number,
  ): void {
    const cause = this.all.get(identity.key) ?? unseen(identity, worst);
    this.all.set(identity.key, cause);
    if (cause.lastRequestId !== request.id) cause.requestCount += 1;
    cause.lastRequestId = request.id;
    cause.worst = worst;
    cause.width = Math.max(cause.width, width);
    cause.endpoints.add(endpointOf(request));
    for (const place of placesOf(named)) cause.places.set(`${place.file}:${place.line}`, place);
  }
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
