// delete() fetches the rows for its receivers itself.
import type { Evidence } from "../evidence/evidence.ts";
import type { ClassifiedFrame } from "../evidence/stack/origin.ts";
import type { Fix } from "../rules/finding-schema.ts";
import { findFeeder } from "../rules/loops/feeder.ts";
import type { Loop } from "../rules/loops/find-loops.ts";

const OF_A_CASCADE: Partial<Fix> = {
  kind: "batch",
  summary:
    "The cascade fetches these rows itself, so no lookup can be added. Do the receiver's work once before the delete(), and have the receiver skip that case: its origin argument tells what is being deleted.",
  effect: null,
  whyNoPatch: "the work has to move out of the receiver",
};
const OF_A_QUERYSET: Partial<Fix> = {
  kind: "prefetch_related",
  summary: "Prefetch this relation on the queryset that delete() is called on. delete() drops a select_related().",
  whyNoPatch: "a receiver may read rows that the same delete() changes",
};

/** What to say in place of the usual lookup, if the loop reads a relation of rows that delete() fetched. */
export function adviseDeletedRows(loop: Loop, evidence: Evidence): Partial<Fix> | null {
  const feeder = findFeeder(loop, evidence)?.query;
  const collecting = feeder && evidence.originOf(feeder).frames.find(isInCollector);
  if (!collecting || !loop.origin.frames.some(isInCollector)) return null;
  // Collector.add() evaluates the queryset that delete() was called on.
  return {
    ...(collecting.function === "add" ? OF_A_QUERYSET : OF_A_CASCADE),
    argument: null,
    edit: null,
    snippet: null,
  };
}

function isInCollector({ module }: ClassifiedFrame): boolean {
  return module === "django/db/models/deletion.py";
}
