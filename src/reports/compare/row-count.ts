import { sumBy } from "../../common/collections.ts";
import { thousands } from "../../common/wording.ts";
import { MIN_REPEATS } from "../../rules/loops/find-loops.ts";
import { findingChanges, shapeChanges } from "./differences.ts";
import type { Side } from "./side.ts";

/** One query more or less is a session being saved or a cache being filled. */
export const QUERIES_THAT_COUNT = 2;

const REPEATS_ITSELF = ["duplicate", "queryset-eval", "repeated-setup"];
const SAME_SIZE = { share: 0.1, bytes: 16 };
/** Below this a response is an acknowledgement, whose size says nothing of the rows behind it. */
const SHORTEST_LISTING = 64;

/** Why the cheaper request may only have had fewer rows to deal with, or null. Silk records no row counts. */
export function fewerRows(cheap: Side, costly: Side): string | null {
  const [small, large] = [cheap.exchange?.responseBytes ?? null, costly.exchange?.responseBytes ?? null];
  const sized = small !== null && large !== null && large >= SHORTEST_LISTING;
  if (sized && large - small > Math.max(SAME_SIZE.bytes, SAME_SIZE.share * large))
    return `the responses differ in size (about ${thousands(small)} and ${thousands(large)} bytes)`;
  const spared = costly.request.queryCount - cheap.request.queryCount;
  if (spared < QUERIES_THAT_COUNT) return null;

  const changes = shapeChanges(costly, cheap);
  const byFewerTurns = sumBy(changes, ({ before, after }) =>
    before && after && after.count >= MIN_REPEATS ? before.count - after.count : 0,
  );
  if (spared - byFewerTurns < QUERIES_THAT_COUNT && !(sized && small === large))
    return "the same queries repeat in both, only more often in one";
  if (sized) return null;

  // A join or a prefetch is a shape that the loop did not have, and a cache leaves one query of each shape.
  const unlisted = costly.request.queryCount - sumBy(costly.shapes.shown, ({ count }) => count);
  const replaced = sumBy(changes, ({ before, after }) => (before ? 0 : (after?.count ?? 0))) > unlisted;
  const cached =
    changes.every(({ change }) => change !== "gone") &&
    findingChanges(costly.findings.shown, cheap.findings.shown).gone.some(({ rule }) => REPEATS_ITSELF.includes(rule));
  return replaced || cached ? null : "no query takes the place of those that one of them lacks";
}
