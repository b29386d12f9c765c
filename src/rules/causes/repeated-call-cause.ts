import { groupBy, maxBy } from "../../common/collections.ts";
import { queryCount, roundMs, thousands } from "../../common/wording.ts";
import { type CalledFunction, type CallNode, pathTo } from "../../evidence/call-tree/node.ts";
import { mentionedTables } from "../../evidence/sql/columns.ts";
import { mainTable, verbOf } from "../../evidence/sql/outline.ts";
import { advise, type Detected } from "../finding.ts";
import { cacheEmptiers } from "./cache-emptiers.ts";
import { costOf, type FoundCause, severityOfAll } from "./cause.ts";
import type { CauseLine } from "./cause-schema.ts";
import { loopLines } from "./loop-lines.ts";
import type { RepeatedCall } from "./repeated-calls.ts";
import type { Scene } from "./scene.ts";

const CALLERS = 3;
const EMPTIERS = 2;

/** A function that is called again for the same result. */
export function repeatedCallCause(repeated: RepeatedCall, findings: Detected[], scene: Scene): FoundCause {
  const { function: called, series, repeats, repeatsMs } = repeated;
  const name = scene.nameOf(called.frame);
  const place = scene.definitionOf(called);
  const cost = costOf(series);
  const { lines, advice } = keepResult(repeated, scene);
  const text = `${thousands(repeats)} of its ${queryCount(cost.count)} repeat an earlier call's, value for value`;
  return {
    kind: "repeated-call",
    message: `${name} is called again and again, and repeats its queries`,
    severity: severityOfAll(findings, repeatsMs, called.calls.length),
    calls: called.calls.length,
    ...cost,
    savedMs: roundMs(repeatsMs),
    place,
    lines: [{ role: "function", place, text }, ...callerLines(called, scene), ...lines],
    parts: [],
    findings,
    series,
    fix: advise("cache", advice, {
      edit: lines[0]?.place ?? place,
      whyNoPatch: "only you know for how long the result stays valid",
    }),
  };
}

/** How to have a function run less often, and the lines that empty its cache. */
export function keepResult(repeated: RepeatedCall, scene: Scene): { lines: CauseLine[]; advice: string } {
  const lines = cacheEmptiers(repeated.function, scene).slice(0, EMPTIERS);
  const name = scene.nameOf(repeated.function.frame);
  const written = writtenBetween(repeated, scene);
  const advice = written
    ? `The request writes to ${written} between the calls of ${name}, so an earlier result may be stale: make the changes first, and ${lines.length > 0 ? "empty its cache" : "call it"} once after them.`
    : lines.length > 0
      ? `The cache of ${name} is emptied between its calls. Empty it once, or only of what has changed.`
      : `Keep the result of ${name} for the request, or call it once and pass the result on.`;
  return { lines, advice };
}

/** The table, of those that the function reads, that is written most often between its calls. */
function writtenBetween({ function: { calls }, series }: RepeatedCall, { evidence }: Scene): string | null {
  const read = new Set(series.flatMap(({ shape }) => mentionedTables(shape)));
  const writes = evidence.queries.slice(calls[0]?.to, calls.at(-1)?.from).filter((query) => verbOf(query) !== "SELECT");
  const tables = [...groupBy(writes, mainTable)].filter(([table]) => table !== null && read.has(table));
  return maxBy(tables, ([, queries]) => queries.length)?.[0] ?? null;
}

/** The lines that call it most, past its wrappers; and the loop, if one loop makes all the calls. */
function callerLines(called: CalledFunction, scene: Scene): CauseLine[] {
  const callerOf = ({ caller }: { caller: CallNode }): CallNode | undefined =>
    pathTo(caller).findLast((node) => scene.isOwnLine(node) && node.call?.frame.function !== called.frame.function);
  const callers = [
    ...groupBy(
      called.calls.flatMap((call) => callerOf(call) ?? []),
      (node) => JSON.stringify(scene.placeOf(node)),
    ).values(),
  ];
  const [loop, another] = new Set(
    called.calls.map(({ caller }) =>
      pathTo(caller)
        .flatMap(({ loops }) => loops)
        .at(-1),
    ),
  );
  return [
    ...(loop?.statement && !another ? loopLines(loop, scene) : []),
    ...callers
      .sort((a, b) => b.length - a.length)
      .slice(0, CALLERS)
      .map((nodes): CauseLine => {
        const line = scene.line("caller", nodes[0] as CallNode);
        return callers.length > 1 ? { ...line, text: `${line.text}  (${thousands(nodes.length)})` } : line;
      }),
  ];
}
