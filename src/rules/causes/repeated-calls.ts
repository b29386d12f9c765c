import { maxBy, sumBy } from "../../common/collections.ts";
import { type CalledFunction, pathTo, seriesUnder } from "../../evidence/call-tree/node.ts";
import { verbOf } from "../../evidence/sql/outline.ts";
import type { Query, Series } from "../../evidence/sql/series.ts";
import { isLazyLoad } from "../../evidence/stack/trigger.ts";
import { MEANT_TO_DIFFER } from "../unchanged.ts";
import type { Scene } from "./scene.ts";

/** A function that only reads, and whose calls mostly run what an earlier one ran. */
export interface RepeatedCall {
  function: CalledFunction;
  series: Series[];
  /** The queries that an earlier call had run, value for value. */
  repeats: number;
  repeatsMs: number;
}

/** Of the queries after the first call. */
const MIN_SHARE = 0.6;
const MIN_REPEATS = 4;
/** A function that has this much of another's repeats is that one's wrapper, or its body. */
const SAME_WORK = 0.85;

/** No two hold the same queries. `isFree` tells the series that no other cause has taken. */
export function findRepeatedCalls(scene: Scene, isFree: (series: Series) => boolean): RepeatedCall[] {
  let candidates = [...scene.tree.functions.values()].flatMap((called) => judge(called, scene, isFree) ?? []);
  const found: RepeatedCall[] = [];
  for (
    let most = maxBy(candidates, ({ repeats }) => repeats);
    most;
    most = maxBy(candidates, ({ repeats }) => repeats)
  ) {
    const { repeats, series } = most;
    const alike = candidates.filter((other) => other.repeats >= SAME_WORK * repeats && overlap(other.series, series));
    // The name that its callers know, and of those the one nearest to the queries.
    const named = maxBy(alike, ({ function: { frame, nodes } }) => {
      return (frame.function.startsWith("_") ? 0 : 1000) + (nodes[0] ? pathTo(nodes[0]).length : 0);
    }) as RepeatedCall;
    found.push(named);
    candidates = candidates.filter((other) => !overlap(other.series, named.series));
  }
  return found;
}

function overlap(some: Series[], others: Series[]): boolean {
  const set = new Set(others);
  return some.some((series) => set.has(series));
}

function judge(called: CalledFunction, scene: Scene, isFree: (series: Series) => boolean): RepeatedCall | null {
  const { calls, nodes } = called;
  const series = calls.length > 1 ? [...new Set(nodes.flatMap(seriesUnder))] : [];
  // One statement with changing values is an N+1, even when some values come up again.
  if (new Set(series.map(({ shape }) => shape)).size < 2 || !series.every(isFree)) return null;
  if (!series.every(({ first }) => verbOf(first) === "SELECT" && !MEANT_TO_DIFFER.test(first.shape))) return null;
  // Rows that share a related row load it again and again, and want a lookup rather than a cache.
  const written = sumBy(series, ({ first, queries }) =>
    isLazyLoad(scene.evidence.originOf(first).call.trigger) ? -queries.length : queries.length,
  );
  if (written <= 0 || scene.isHelper(called)) return null;

  const seen = new Set<string>();
  const repeated: Query[] = [];
  for (const { from, to } of calls) {
    const queries = scene.evidence.queries.slice(from, to);
    const texts = queries.map(({ text }) => text);
    repeated.push(...queries.filter((_, at) => seen.has(texts[at] as string)));
    for (const text of texts) seen.add(text);
  }
  const later = sumBy(calls.slice(1), ({ from, to }) => to - from);
  if (repeated.length < Math.max(MIN_REPEATS, MIN_SHARE * later)) return null;
  return { function: called, series, repeats: repeated.length, repeatsMs: sumBy(repeated, ({ ms }) => ms) };
}
