import { sumBy } from "../../common/collections.ts";
import { clip, count, idList, roundMs } from "../../common/wording.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import { brief } from "../../evidence/sql/brief.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { type Detected, type EvidenceLine, severityOf } from "../finding.ts";
import { frameEvidence, planEvidence } from "../quotes.ts";
import { findFeeder } from "./feeder.ts";
import type { Loop } from "./find-loops.ts";
import { diagnose } from "./implied-fix.ts";

const RULES = {
  read: { rule: "n-plus-one", title: "N+1" },
  "same-read": { rule: "duplicate", title: "Duplicate" },
  write: { rule: "write-loop", title: "Write loop" },
} as const;

export function ruleOf({ kind }: Loop): (typeof RULES)[Loop["kind"]]["rule"] {
  return RULES[kind].rule;
}

export function loopMessage({ kind }: Loop, what: string): string {
  return `${RULES[kind].title}: ${what}`;
}

export function loopFinding(loop: Loop, evidence: Evidence): Detected {
  const { what, fix } = diagnose(loop, evidence.catalog);
  const totalMs = sumBy(loop.queries, (query) => query.ms);
  const queryIds = loop.queries.map((query) => query.id);
  return {
    rule: ruleOf(loop),
    severity: severityOf(totalMs, loop.turns),
    message: loopMessage(loop, what),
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
    basis: { loop },
  };
}

function repeats({ turns, distinct, queries }: Loop): string {
  const values = distinct === 1 ? "with the same values" : `with ${count(distinct, "different value")}`;
  return `${count(turns, "time")} ${values}${queries.length > turns ? `, and ${queries.length - turns} more queries that go with them` : ""}`;
}

function feederEvidence(loop: Loop, evidence: Evidence): EvidenceLine[] {
  const feeder =
    loop.kind === "same-read" && loop.origin.call.trigger !== "forward-relation" ? null : findFeeder(loop, evidence);
  return feeder ? [fedBy(feeder.query, evidence)] : [];
}

export function fedBy(query: Query, evidence: Evidence): EvidenceLine {
  return { kind: "feeder", text: `query ${query.id}, ${clip(brief(evidence.shapeOf(query)), 100)}` };
}
