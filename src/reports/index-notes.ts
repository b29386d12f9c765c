import { parsePlan } from "../database/engines/postgres/plan/parse.ts";
import { planNodes } from "../database/plan/node.ts";
import type { PlanReading } from "../evidence/evidence.ts";
import { scannedTables } from "../evidence/loaded-request.ts";
import type { Query } from "../evidence/sql/series.ts";
import { describeIndex, type IndexAdvice } from "../rules/indexes/advice.ts";
import { inferredNames } from "../rules/indexes/names.ts";
import { judgeScans } from "../rules/indexes/scans.ts";
import type { Inspection } from "./inspection.ts";
import type { IndexNote, Trial } from "./schema/query-reports.ts";

/** `statement` is the rebuilt statement if `reading` is its plan as of now. */
export async function indexNotes(
  inspection: Inspection,
  query: Query,
  reading: PlanReading | null,
  statement: string | null,
): Promise<IndexNote[]> {
  if (!reading) return [];
  await inspection.loadTuning(scannedTables(reading));
  const notes = new Map<string, IndexNote>();
  for (const { table, verdict } of judgeScans(inspection, query, reading)) {
    const key = JSON.stringify([table, verdict.advice ?? verdict.reason]);
    if (notes.has(key)) continue;
    const { advice } = verdict;
    const reason = verdict.advice ? verdict.unusable : verdict.reason;
    const idle = inspection.tuning.get(table)?.indexes.filter((one) => one.valid && one.scans === 0 && !one.enforces);
    notes.set(key, {
      table,
      advice: advice && describe(advice, inspection),
      reason,
      trial: advice && statement !== null ? await tryIndex(inspection, reading, statement, advice) : null,
      // An index that the reason names may be unused only because it is new.
      unused: (idle ?? []).map(({ name }) => name).filter((name) => advice || !reason?.startsWith(`${name} `)),
    });
  }
  return [...notes.values()];
}

function describe(advice: IndexAdvice, { catalog }: Inspection): IndexNote["advice"] {
  const { summary, declaration, imports, caveat } = describeIndex(advice, inferredNames(catalog));
  return advice.invalid
    ? { summary, declaration: null, imports: [], caveat }
    : { summary, declaration, imports, caveat };
}

async function tryIndex(
  { context }: Inspection,
  { plan: before }: PlanReading,
  statement: string,
  advice: IndexAdvice,
): Promise<Trial | null> {
  const outcome = await context.store.explainWithIndex(statement, advice);
  if (!outcome) return null;
  const after = outcome.plan === null ? null : parsePlan(outcome.plan);
  return {
    costBefore: before.root.totalCost,
    costAfter: after?.root.totalCost ?? null,
    // HypoPG puts the index's id in angle brackets before its name.
    used: after !== null && planNodes(after).some(({ index }) => /^<\d+>/.test(index ?? "")),
    failure: outcome.failure?.replace(/: ".*$/s, "") ?? null,
  };
}
