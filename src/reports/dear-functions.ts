import { groupBy, maxBy } from "../common/collections.ts";
import { seriesUnder } from "../evidence/call-tree/node.ts";
import { costOf, weightOf } from "../rules/causes/cause.ts";
import type { Scene } from "../rules/causes/scene.ts";
import type { BreakdownReport } from "./schema/request-reports.ts";

/** The app's functions that were called more than once, with all that ran under them from wherever. The dearest first. */
export function dearFunctions(scene: Scene, most: number): BreakdownReport["byFunction"] {
  const rows = [...scene.tree.functions.values()]
    .filter(({ calls }) => calls.length > 1)
    .map((called) => ({ called, ...costOf([...new Set(called.nodes.flatMap(seriesUnder))]) }))
    .sort((a, b) => weightOf(b) - weightOf(a));
  // A function and the only one that it calls are one row, under the name that callers know.
  const chains = groupBy(rows, ({ count, totalMs }) => `${count} ${totalMs}`).values();
  const listed: BreakdownReport["byFunction"] = [];
  for (const chain of chains) {
    if (listed.length >= most) break;
    const row = maxBy(
      chain.filter(({ called }) => !scene.isHelper(called)),
      ({ called }) => Number(!called.frame.function.startsWith("_")),
    );
    if (!row) continue;
    const { called, count, totalMs } = row;
    listed.push({
      name: scene.nameOf(called.frame),
      place: scene.definitionOf(called),
      calls: called.calls.length,
      count,
      totalMs,
    });
  }
  return listed;
}
