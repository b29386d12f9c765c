import { groupBy, maxBy, sumBy } from "../../common/collections.ts";
import { clip, count, roundMs } from "../../common/wording.ts";
import { type CallNode, inSameFunction } from "../../evidence/call-tree/node.ts";
import { mainTable } from "../../evidence/sql/outline.ts";
import type { Series } from "../../evidence/sql/series.ts";
import type { Detected } from "../finding.ts";
import { costOf, weightOf } from "./cause.ts";
import type { CauseLine, CausePart } from "./cause-schema.ts";
import type { RepeatedCall } from "./repeated-calls.ts";
import type { Scene } from "./scene.ts";

const OTHER_PLACES = 2;

export function findingPart(
  { message, count, totalMs, location, evidence, queryIds, fix }: Detected,
  advised: boolean,
  caller?: CauseLine | null,
): CausePart {
  const place = evidence.find(({ places }) => places)?.places?.[0] ?? caller?.place ?? location;
  const snippet = fix.snippet && `${fix.snippet}${fix.inferred ? "  (names inferred)" : ""}`;
  const advice = advised ? (snippet ?? fix.summary) : null;
  return { message, count, totalMs, place, otherPlaces: [], queryId: queryIds[0] ?? 0, advice };
}

export function repeatedCallPart(
  { function: called }: RepeatedCall,
  series: Series[],
  calls: number,
  scene: Scene,
): CausePart {
  const message = `${scene.nameOf(called.frame)}, ${count(calls, "call")} that repeat each other's queries`;
  return { ...toPart(series, scene.definitionOf(called)), message };
}

/**
 * Splits queries by what they run under, from some depth of their stacks on: a signal's receiver, else the first
 * function of the app's own that is called there, else the line itself.
 */
export function functionParts(series: Series[], depth: number, findings: Detected[], scene: Scene): CausePart[] {
  const headOf = (one: Series): { receiver?: CallNode; callee?: CallNode; line?: CallNode } => {
    const path = scene.pathTo(one);
    // A function that calls itself is no part of itself.
    const start = 1 + path.findLastIndex((node, at) => at < depth || inSameFunction(node, path[depth - 1]));
    const below = path.slice(start);
    const line = path.slice(0, start).findLast(({ call }) => call?.is === "app");
    const callee = below.find((node) => scene.isOwnLine(node));
    const receiver = receiverIn(below, scene);
    return { receiver: receiver === callee ? receiver : undefined, callee, line };
  };
  const groups = groupBy(series, (one) => {
    const { callee, line } = headOf(one);
    return callee ? scene.tree.functionOf(callee) : line;
  });
  return Array.from(groups.values(), (group) => {
    const { receiver, callee, line } = headOf(maxBy(group, ({ queries }) => queries.length) as Series);
    const part = toPart(group, callee?.call ? scene.definitionOf(callee.call) : scene.placeOf(line));
    if (receiver) return { ...part, message: describeReceiver(receiver, scene) };
    if (callee?.call) return { ...part, message: scene.nameOf(callee.call.frame) };
    const finding = findings.find(({ count, queryIds }) => count === part.count && queryIds[0] === group[0]?.first.id);
    const tables = [...new Set(group.map(({ first }) => mainTable(first) ?? "a table"))];
    return { ...part, message: finding?.message ?? `queries on ${clip(tables.join(", "), 80)}` };
  });
}

/** Parts that say the same, such as one relation that two lines read, are one. */
export function dearestFirst(parts: CausePart[]): CausePart[] {
  const byWeight = (a: CausePart, b: CausePart): number => weightOf(b) - weightOf(a);
  const alike = groupBy(parts.toSorted(byWeight), ({ message, advice }) => `${message}\0${advice}`).values();
  return Array.from(alike, (same) => {
    const [place = null, ...others] = new Map(
      same.flatMap((one) => (one.place ? [[`${one.place.file}:${one.place.line}`, one.place] as const] : [])),
    ).values();
    const cost = { count: sumBy(same, (one) => one.count), totalMs: roundMs(sumBy(same, (one) => one.totalMs)) };
    return { ...(same[0] as CausePart), ...cost, place, otherPlaces: others.slice(0, OTHER_PLACES) };
  }).sort(byWeight);
}

/** The first line of the app that a signal on a path calls. */
export function receiverIn(path: CallNode[], scene: Scene): CallNode | undefined {
  const signal = path.findIndex(({ call }) => call?.is === "signal");
  const below = signal < 0 ? [] : path.slice(signal + 1);
  return below.find((node) => scene.isOwnLine(node)) ?? below.find(({ call }) => call?.is === "app");
}

/** Such as "release(), a post_delete receiver". */
export function describeReceiver(receiver: CallNode, scene: Scene): string {
  let signal: CallNode | null = receiver;
  while (signal && signal.call?.is !== "signal") signal = signal.parent;
  const name = signal?.call?.is === "signal" ? signal.call.name : null;
  return `${receiver.call ? scene.nameOf(receiver.call.frame) : ""}, a receiver of ${name ?? "a signal"}`;
}

function toPart(series: Series[], place: CausePart["place"]): Omit<CausePart, "message"> {
  const dearest = maxBy(series, ({ queries }) => queries.length);
  return { ...costOf(series), place, otherPlaces: [], queryId: dearest?.first.id ?? 0, advice: null };
}
