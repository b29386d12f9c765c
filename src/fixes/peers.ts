import { mainTable } from "../evidence/sql/outline.ts";
import { fetchesPeers } from "../evidence/stack/trigger.ts";
import { findLoops } from "../rules/loops/find-loops.ts";
import { forward } from "../source/django/relations.ts";
import type { Attempt, Hazard } from "./hazards.ts";

/** Prefetched rows are not peers. A batch on them that is a loop gets a lookup too; one that is too rare gets none. */
export function peersHazard({ change, loop, run, evidence }: Attempt): Hazard | null {
  const fields = change.kind === "prefetch_related" ? change.access.relation?.target?.fields.values() : null;
  const below = [...(fields ?? [])].flatMap((field) => forward(run.models, field)?.target?.table ?? []);
  const batch = evidence.series.find(
    ({ first }) =>
      first.id > loop.first.id &&
      evidence.originOf(first).frames.some(fetchesPeers) &&
      below.includes(mainTable(first) ?? "") &&
      !findLoops(evidence).some(({ queries }) => queries.includes(first)),
  );
  return batch
    ? { reason: `FETCH_PEERS made one batch of query ${batch.first.id}, and would not on prefetched rows` }
    : null;
}
