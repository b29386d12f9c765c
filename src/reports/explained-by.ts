import type { Query } from "../evidence/sql/series.ts";
import type { FoundCause } from "../rules/causes/cause.ts";
import { IGNORE_NOTHING } from "./ignore/rule.ts";
import type { Inspection } from "./inspection.ts";
import { judge } from "./judge.ts";
import type { Explanation } from "./schema/parts.ts";

export type Explain = (queries: Query[]) => Explanation;

/** What the default report says of some queries, so that a closer look never knows less. */
export async function explanations(inspection: Inspection): Promise<Explain> {
  return explainBy((await judge(inspection, IGNORE_NOTHING, false)).causes);
}

export function explainBy(causes: FoundCause[]): Explain {
  const known = new Map<number, Explanation>();
  // The first cause is written last, and so is the one that stays.
  for (const { message, place, findings } of causes.toReversed()) {
    for (const { evidence, queryIds } of findings) {
      const line = evidence.find(({ places }) => places);
      const explanation = {
        mention: line?.places ? { text: line.text, places: line.places } : null,
        cause: { message, place },
      };
      for (const id of queryIds) if (line || !known.get(id)?.mention) known.set(id, explanation);
    }
  }
  return (queries) => known.get(queries.find(({ id }) => known.has(id))?.id ?? 0) ?? { mention: null, cause: null };
}
