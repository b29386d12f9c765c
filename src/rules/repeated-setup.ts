import { groupBy, sumBy } from "../common/collections.ts";
import { clip, idList, roundMs } from "../common/wording.ts";
import type { Evidence } from "../evidence/evidence.ts";
import { mainTable, verbOf } from "../evidence/sql/outline.ts";
import type { Query } from "../evidence/sql/series.ts";
import { advise, type Finding, severityOf } from "./finding.ts";
import { frameEvidence } from "./quotes.ts";
import { staysTheSame } from "./unchanged.ts";
import { unexplained } from "./unexplained.ts";

/** Two statements must run three times, and three or more twice. */
const MIN_QUERIES = 6;
/** Loads that follow from another query. A block of these calls for select_related(), or is one queryset. */
const IMPLICIT = new Set(["forward-relation", "reverse-one-to-one", "generic-key", "deferred-field", "prefetch"]);

/** Every run of one statement, values and all. */
type Runs = [Query, ...Query[]];

/** Several reads are run again as a block, in the same order and with the same values. */
export function repeatedSetup(evidence: Evidence, earlier: Finding[]): Finding[] {
  const reads = unexplained(evidence.queries, earlier).filter((query) => verbOf(query) === "SELECT");
  const position = new Map(reads.map((query, at) => [query, at]));
  const follows = (runs: Runs, before: Runs): boolean =>
    runs.length === before.length &&
    runs.every((query, turn) => reads[(position.get(query) ?? 0) - 1] === before[turn]);

  const blocks: Runs[][] = [];
  for (const runs of groupBy(reads, ({ text }) => text).values() as Iterable<Runs>) {
    if (runs.length < 2 || evidence.originOf(runs[0]).call.debugPage) continue;
    const before = blocks.at(-1)?.at(-1);
    if (before && follows(runs, before)) blocks.at(-1)?.push(runs);
    else if (isExplicit(runs, evidence)) blocks.push([runs]);
  }
  return blocks.filter((block) => isSetup(block, evidence)).map((block) => toFinding(block, evidence));
}

function isExplicit([first]: Runs, evidence: Evidence): boolean {
  return !IMPLICIT.has(evidence.originOf(first).call.trigger);
}

function isSetup(block: Runs[], evidence: Evidence): boolean {
  const explicit = block.filter((runs) => isExplicit(runs, evidence));
  // The same code must run them each time, and they must be more than one line's loop over a few values.
  const line = (query: Query): string => JSON.stringify(evidence.originOf(query).place);
  return (
    block.flat().length >= MIN_QUERIES &&
    new Set(explicit.map(([first]) => first.shape + first.stack)).size >= 2 &&
    block.every((runs) => evidence.originOf(runs[0]).place && runs.every((query) => line(query) === line(runs[0]))) &&
    block.every((runs) => staysTheSame(runs[0], runs.at(-1) as Query, evidence))
  );
}

function toFinding(block: Runs[], evidence: Evidence): Finding {
  const [first] = block[0] as Runs;
  const queries = block.flat().sort((a, b) => a.id - b.id);
  const queryIds = queries.map(({ id }) => id);
  const turns = queries.length / block.length;
  const totalMs = sumBy(queries, ({ ms }) => ms);
  const tables = [...new Set(block.map(([query]) => mainTable(query) ?? "a table"))];
  return {
    rule: "repeated-setup",
    severity: severityOf(totalMs, queries.length - block.length),
    message: `Repeated setup: the same ${block.length} queries are run ${turns} times as a block`,
    count: queries.length,
    totalMs: roundMs(totalMs),
    savedMs: roundMs(totalMs * (1 - 1 / turns)),
    sql: evidence.shapeOf(first),
    queryIds,
    location: evidence.originOf(first).place,
    evidence: [
      { kind: "queries", text: `${clip(tables.join(", "), 160)}, with the same values each time: ${idList(queryIds)}` },
      frameEvidence(evidence, first),
    ],
    fix: advise(
      "cache",
      "Run the block once and pass its result on. If it fills a cache, find what clears that cache.",
      {
        effect: `${queries.length} queries become ${block.length}`,
      },
    ),
  };
}
