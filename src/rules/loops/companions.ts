import { groupBy, indexOfId, maxBy } from "../../common/collections.ts";
import type { Evidence, Origin } from "../../evidence/evidence.ts";
import { countDistinct, type Query, type Series } from "../../evidence/sql/series.ts";
import type { ClassifiedFrame } from "../../evidence/stack/origin.ts";
import { framesKey } from "./call-site.ts";

/**
 * One call can run several statements: a queryset and its prefetches, a custom iterable's steps, the checks of
 * `full_clean()`. This gives each call's leading series, with the series that only come along with it.
 */
export function withCompanions(series: Series[], evidence: Evidence): Map<Series, Series[]> {
  const keyOf = (query: Query | undefined): string => `${query?.stack} ${query?.shape}`;
  const leaderOf = new Map<string, Series>();
  for (const one of series) {
    const leader = leaderOf.get(keyOf(evidence.queries[indexOfId(evidence.queries, one.first.id) - 1]));
    // What runs more often than the call itself is a loop of its own inside it.
    const follows =
      leader &&
      one.queries.length <= leader.queries.length &&
      continuesCall(evidence.originOf(one.first), evidence.originOf(leader.first));
    leaderOf.set(keyOf(one.first), follows ? leader : one);
  }
  const calls = [...groupBy(series, ({ first }) => leaderOf.get(keyOf(first)) as Series)];
  return new Map(
    calls.map(([first, members]) => {
      // Checks come in the order of the fields, and the one whose values change says most.
      const isCheck = members.length > 1 && evidence.originOf(first.first).call.trigger === "validation";
      const leader = (isCheck && maxBy(members, ({ queries }) => countDistinct(queries))) || first;
      return [leader, members.filter((member) => member !== leader)];
    }),
  );
}

function continuesCall({ frames, call }: Origin, leader: Origin): boolean {
  if (!["prefetch", "iterate", "validation"].includes(call.trigger)) return false;
  const outermost = frames.findLastIndex(runsSeveral);
  // Two querysets of one template share a stack, but neither is evaluated inside the other.
  const nested = frames[outermost]?.function === "full_clean" || frames.findIndex(runsSeveral) < outermost;
  const leaderCall = leader.frames.slice(leader.frames.findLastIndex(runsSeveral) + 1);
  return nested && framesKey(frames.slice(outermost + 1)) === framesKey(leaderCall);
}

function runsSeveral(frame: ClassifiedFrame): boolean {
  return (
    frame.module.startsWith("django/db/") && /^(?:_fetch_all|prefetch_related_objects|full_clean)$/.test(frame.function)
  );
}
