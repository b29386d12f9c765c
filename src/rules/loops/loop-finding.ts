import { sumBy } from "../../collections.ts";
import { brief } from "../../sql/brief.ts";
import type { Query } from "../../sql/series.ts";
import { clip, count, idList, roundMs } from "../../wording.ts";
import type { Evidence } from "../evidence.ts";
import { type EvidenceLine, type Finding, severityOf } from "../finding.ts";
import { frameEvidence, planEvidence } from "../quotes.ts";
import { findFeeder } from "./feeder.ts";
import type { Loop } from "./find-loops.ts";
import { diagnose } from "./implied-fix.ts";

const loops = new WeakMap<Finding, Loop>();

/** The loop behind a finding that a loop rule returned. */
export function loopOf(finding: Finding): Loop | null {
  return loops.get(finding) ?? null;
}

export function loopFinding(rule: string, title: string, loop: Loop, evidence: Evidence): Finding {
  const { what, fix } = diagnose(loop, evidence.catalog);
  const totalMs = sumBy(loop.queries, (query) => query.ms);
  const queryIds = loop.queries.map((query) => query.id);
  const finding: Finding = {
    rule,
    severity: severityOf(totalMs, loop.turns),
    message: `${title}: ${what}`,
    count: loop.queries.length,
    totalMs: roundMs(totalMs),
    savedMs: roundMs(totalMs * (1 - 1 / loop.turns)),
    sql: evidence.shapeOf(loop.first),
    queryIds,
    location: loop.origin.place,
    evidence: [
      { kind: "queries", text: `${repeats(loop)}: ${idList(queryIds)}` },
      ...feederEvidence(loop, evidence),
      frameEvidence(evidence, loop.first),
      ...planEvidence(evidence, loop.first),
    ],
    fix,
  };
  loops.set(finding, loop);
  return finding;
}

function repeats({ turns, distinct, queries }: Loop): string {
  const values = distinct === 1 ? "with the same values" : `with ${count(distinct, "different value")}`;
  return `${count(turns, "time")} ${values}${queries.length > turns ? `, and ${queries.length - turns} more queries that go with them` : ""}`;
}

function feederEvidence(loop: Loop, evidence: Evidence): EvidenceLine[] {
  const feeder =
    loop.kind === "same-read" && loop.origin.cause.trigger !== "forward-relation" ? null : findFeeder(loop, evidence);
  return feeder ? [fedBy(feeder.query, evidence)] : [];
}

export function fedBy(query: Query, evidence: Evidence): EvidenceLine {
  return { kind: "feeder", text: `query ${query.id}, ${clip(brief(evidence.shapeOf(query)), 100)}` };
}
