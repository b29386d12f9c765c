import { groupBy, maxBy } from "../../collections.ts";
import { mainTable, verbOf } from "../../sql/outline.ts";
import { countDistinct, type Query, type Series } from "../../sql/series.ts";
import type { Frame } from "../../stack/parse.ts";
import type { Evidence, Origin } from "../evidence.ts";
import { isBatched } from "./batches.ts";
import { type Role, rolesOf } from "./variation.ts";

export const MIN_REPEATS = 3;

export interface Loop {
  kind: "read" | "same-read" | "write";
  /** The first of the statement that repeats. */
  first: Query;
  /** For a write, these include the other statements that each `save()` or `delete()` ran. */
  queries: Query[];
  turns: number;
  distinct: number;
  roles: Role[];
  origin: Origin;
}

const found = new WeakMap<Evidence, Loop[]>();

/** The loops of a request: one shape from one call stack, whether or not other queries come in between. */
export function findLoops(evidence: Evidence): Loop[] {
  let loops = found.get(evidence);
  if (!loops) {
    const series = evidence.series.filter(({ first }) => !evidence.originOf(first).cause.debugPage);
    const writes = writeLoops(series, evidence);
    const claimed = new Set(writes.flatMap((loop) => loop.queries));
    const reads = series.filter(
      ({ first }) =>
        verbOf(first) === "SELECT" && !claimed.has(first) && evidence.originOf(first).cause.trigger !== "delete",
    );
    loops = [...readLoops(reads, evidence), ...writes];
    found.set(evidence, loops);
  }
  return loops;
}

function writeLoops(series: Series[], evidence: Evidence): Loop[] {
  const partOfWrite = ({ first }: Series): boolean =>
    verbOf(first) !== "SELECT" || ["save", "delete", "get-or-create"].includes(evidence.originOf(first).cause.trigger);
  const callSite = ({ first }: Series): string => {
    const { frames, cause } = evidence.originOf(first);
    return frames.length === 0 ? first.shape : framesKey(frames.slice(cause.entry + 1));
  };
  return [...groupBy(series.filter(partOfWrite), callSite).values()].flatMap((group) => {
    const all = inOrder(group);
    // By table, not by shape: save() writes another template for each mix of NULLs.
    const statements = groupBy(
      group.filter(({ first }) => verbOf(first) !== "SELECT"),
      ({ first }) =>
        `${verbOf(first)} ${mainTable(first)} ${verbOf(first) === "DELETE" ? first.shape : first.shape.split(" WHERE ").at(-1)}`,
    );
    const loops = [...statements.values()].flatMap((same) => toLoop(inOrder(same), evidence) ?? []);
    // A delete() removes what depends on a row first, and the row itself last.
    const main = maxBy(
      loops.toSorted((a, b) => b.first.id - a.first.id),
      (loop) => loop.turns,
    );
    return main ? [{ ...main, queries: all }] : [];
  });
}

function readLoops(series: Series[], evidence: Evidence): Loop[] {
  // The first page, or rows[0], has no OFFSET.
  return [...groupBy(series, ({ shape }) => shape.replace(/ OFFSET \?$/, "")).values()].flatMap((sameShape) => {
    const loops = joinRecursion(sameShape, evidence).flatMap((group) => toLoop(inOrder(group), evidence) ?? []);
    // A property that two loops call is still one cause.
    const causes = groupBy(loops, ({ origin: { frames, culprit }, first }) =>
      culprit && frames.indexOf(culprit) <= evidence.originOf(first).cause.entry + 1
        ? framesKey(frames.slice(0, frames.indexOf(culprit) + 1))
        : first.stack,
    );
    return [...causes.values()].flatMap((same) =>
      same.length === 1 ? same : (toLoop(inOrder(same), evidence) ?? same),
    );
  });
}

/** A recursive walk has a longer stack at each depth, made of the same frames. */
function joinRecursion(series: Series[], evidence: Evidence): Series[][] {
  const frameSets =
    series.length === 1
      ? []
      : series.map(({ first }) => new Set(evidence.originOf(first).frames.map((frame) => framesKey([frame]))));
  const groups: { frames: Set<string>; members: Series[] }[] = [];
  const shallowFirst = [...series.entries()].sort(([a], [b]) => (frameSets[a]?.size ?? 0) - (frameSets[b]?.size ?? 0));
  for (const [index, member] of shallowFirst) {
    const frames = frameSets[index] ?? new Set<string>();
    const host =
      groups.find(({ members }) => members[0]?.stack === member.stack) ??
      (isRecursive(evidence.originOf(member.first))
        ? groups.findLast((group) => [...group.frames].every((frame) => frames.has(frame)))
        : undefined);
    if (host) host.members.push(member);
    else groups.push({ frames, members: [member] });
  }
  return groups.map(({ members }) => members);
}

function isRecursive({ frames, culprit }: Origin): boolean {
  const own = frames.filter((frame) => frame.kind !== "framework" && !frame.passThrough);
  const names = own
    .filter((frame) => !frame.function.startsWith("<"))
    .map((frame) => `${frame.file} ${frame.function}`);
  // With no frame of the app, only a nested serializer or an included template can be the recursion.
  if (!culprit) return frames.filter((frame) => frame.function === "to_representation").length > 4;
  return new Set(names).size < names.length || own.some((frame) => frame.repeats > 0);
}

function toLoop(queries: Query[], evidence: Evidence): Loop | null {
  const [first] = queries;
  if (!first || queries.length < MIN_REPEATS) return null;
  const origin = evidence.originOf(first);
  // With no traceback, nothing tells a loop from look-alikes on separate lines.
  if (origin.frames.length === 0) return null;
  const roles = rolesOf(queries, evidence.catalog);
  if (isBatched(queries, roles)) return null;
  const distinct = countDistinct(queries);
  const kind = verbOf(first) !== "SELECT" ? "write" : distinct === 1 ? "same-read" : "read";
  return { kind, first, queries, turns: queries.length, distinct, roles, origin };
}

function inOrder(groups: { queries: Query[] }[]): Query[] {
  return groups.length === 1
    ? (groups[0]?.queries ?? [])
    : groups.flatMap(({ queries }) => queries).sort((a, b) => a.id - b.id);
}

function framesKey(frames: Frame[]): string {
  return frames.map((frame) => `${frame.file}:${frame.line}`).join("\n");
}
