import { concatBy, groupBy, indexOfId, maxBy } from "../../common/collections.ts";
import type { Evidence, Origin } from "../../evidence/evidence.ts";
import { mainTable, verbOf } from "../../evidence/sql/outline.ts";
import { countDistinct, type Query, type Series } from "../../evidence/sql/series.ts";
import { fetchesPeers } from "../../evidence/stack/trigger.ts";
import { mayBeSeparateAwaits } from "./awaited.ts";
import { isBatched } from "./batches.ts";
import { callingLineKey, framesKey, isSingleCall } from "./call-site.ts";
import { withCompanions } from "./companions.ts";
import { joinFirstKeys } from "./group-keys.ts";
import { joinRecursion } from "./recursion.ts";
import { type Role, rolesOf } from "./variation.ts";

export const MIN_REPEATS = 3;

export interface Loop {
  kind: "read" | "same-read" | "write";
  /** The first of the statement that repeats. */
  first: Query;
  /** These include what else each turn's call ran: a queryset's prefetches, the rest of a `save()` or `delete()`. */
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
    const series = evidence.series.filter(({ first }) => !evidence.originOf(first).call.debugPage);
    const writes = writeLoops(series, evidence);
    const claimed = new Set(writes.flatMap((loop) => loop.queries));
    const reads = series.filter(
      ({ first }) =>
        verbOf(first) === "SELECT" && !claimed.has(first) && evidence.originOf(first).call.trigger !== "delete",
    );
    loops = [...readLoops(reads, evidence), ...writes].filter((loop) => !mayBeSeparateAwaits(loop, evidence));
    found.set(evidence, loops);
  }
  return loops;
}

function writeLoops(series: Series[], evidence: Evidence): Loop[] {
  const partOfWrite = ({ first }: Series): boolean =>
    verbOf(first) !== "SELECT" || ["save", "delete", "get-or-create"].includes(evidence.originOf(first).call.trigger);
  const callSite = ({ first }: Series): string => {
    const { frames, call } = evidence.originOf(first);
    // Awaited calls all come from one place.
    if (call.via === "async") return `${call.trigger} ${mainTable(first)}`;
    return frames.length === 0 ? first.shape : framesKey(frames.slice(call.entry + 1));
  };
  return [...groupBy(series.filter(partOfWrite), callSite).values()].flatMap((group) => {
    const all = inOrder(group);
    if (isOneCascade(all, evidence)) return [];
    // By table, not by shape: save() writes another template for each mix of NULLs.
    const statements = groupBy(
      group.filter(({ first }) => verbOf(first) !== "SELECT"),
      ({ first }) =>
        `${verbOf(first)} ${mainTable(first)} ${verbOf(first) === "DELETE" ? first.shape : first.shape.split(" WHERE ").at(-1)}`,
    );
    const loops = [...statements.values()].flatMap((same) => toLoop(inOrder(same), evidence) ?? []);
    // A delete() removes what depends on a row first, and the row itself last.
    const last = all.at(-1) as Query;
    const main =
      loops.find((loop) => verbOf(last) === "DELETE" && loop.queries.includes(last)) ??
      maxBy(
        loops.toSorted((a, b) => b.first.id - a.first.id),
        (loop) => loop.turns,
      );
    return main ? [{ ...main, queries: all }] : [];
  });
}

/** One delete() can repeat a statement as it cascades, but not the one that it starts or ends with. */
function isOneCascade(queries: Query[], evidence: Evidence): boolean {
  const isRare = (end: Query | undefined): boolean =>
    queries.filter(({ shape }) => shape === end?.shape).length < MIN_REPEATS;
  return (
    evidence.originOf(queries[0] as Query).call.trigger === "delete" && isRare(queries[0]) && isRare(queries.at(-1))
  );
}

function readLoops(series: Series[], evidence: Evidence): Loop[] {
  const calls = withCompanions(series, evidence);
  const companions = new Map(
    [...calls].flatMap(([{ first }, others]) => (others.length > 0 ? [[first, others] as const] : [])),
  );
  const statement = ({ first, shape }: Series): string => {
    const origin = evidence.originOf(first);
    // The first page, or rows[0], has no OFFSET.
    return isSingleCall(origin) ? `${mainTable(first)} ${callingLineKey(origin)}` : shape.replace(/ OFFSET \?$/, "");
  };
  return [...groupBy(calls.keys(), statement).values()]
    .flatMap((same) => loopsOfStatement(same, evidence))
    .map((loop) => ({
      ...loop,
      queries:
        companions.size === 0
          ? loop.queries
          : inOrder([loop, ...concatBy(loop.queries, (query) => companions.get(query) ?? [])]),
    }));
}

function loopsOfStatement(series: Series[], evidence: Evidence): Loop[] {
  const runs = joinFirstKeys(joinRecursion(series, evidence).map(inOrder), evidence);
  // A property that two loops call is still one cause.
  const byLine = groupBy(runs, (run) => callingLineKey(evidence.originOf(run[0] as Query)) ?? run);
  return [...byLine.values()].flatMap((same) => {
    const loops = same.flatMap((run) => toLoop(run, evidence) ?? []);
    if (loops.length === 0)
      return [...groupBy(same.flat(), ({ text }) => text).values()].flatMap((again) => askedAgain(again, evidence));
    return loops.length === 1 ? loops : (toLoop(inOrder(loops), evidence) ?? loops);
  });
}

/** One line that asks the very same question for several callers, with no write in between that could change the answer. */
function askedAgain(queries: Query[], evidence: Evidence): Loop[] {
  const loop = toLoop(
    queries.toSorted((a, b) => a.id - b.id),
    evidence,
  );
  if (!loop) return [];
  const lastId = loop.queries.at(-1)?.id ?? 0;
  const written = evidence.queries
    .slice(indexOfId(evidence.queries, loop.first.id) + 1, indexOfId(evidence.queries, lastId))
    .some((query) => verbOf(query) !== "SELECT");
  return written ? [] : [loop];
}

function toLoop(queries: Query[], evidence: Evidence): Loop | null {
  const [first] = queries;
  if (!first || queries.length < MIN_REPEATS) return null;
  const origin = evidence.originOf(first);
  // With no traceback, nothing tells a loop from look-alikes on separate lines.
  if (origin.frames.length === 0) return null;
  const roles = rolesOf(queries, evidence.catalog);
  if (!origin.frames.some(fetchesPeers) && isBatched(queries, roles)) return null;
  const distinct = countDistinct(queries);
  const kind = verbOf(first) !== "SELECT" ? "write" : distinct === 1 ? "same-read" : "read";
  return { kind, first, queries, turns: queries.length, distinct, roles, origin };
}

function inOrder(groups: { queries: Query[] }[]): Query[] {
  return groups.length === 1
    ? (groups[0]?.queries ?? [])
    : concatBy(groups, ({ queries }) => queries).sort((a, b) => a.id - b.id);
}
