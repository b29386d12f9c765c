import { milliseconds, queryCount, thousands } from "../../common/wording.ts";
import type { Timing, Timings, Verdict } from "../schema/compare-report.ts";
import { lostOrder } from "./lost-order.ts";
import { fewerRows, QUERIES_THAT_COUNT } from "./row-count.ts";
import type { Side } from "./side.ts";
import { ENOUGH_SAMPLES } from "./timing.ts";

/** Counts decide first, since they do not vary from run to run. Times decide only between like counts. */
export function verdictOn(before: Side, after: Side, timings: Timings | null): Verdict {
  if (!timings)
    return { outcome: "unclear", summary: "One of the requests never finished, so Silk has nothing on it." };
  const [was, is] = [before.request.status, after.request.status];
  if (was !== is) {
    const status = `The status went from ${was ?? "none"} to ${is ?? "none"}`;
    return (is ?? 0) >= 400 && (was ?? 0) < 400
      ? { outcome: "worse", summary: `${status}: the request now fails.` }
      : { outcome: "unclear", summary: `${status}, so the two did not do the same work.` };
  }
  const saved = before.request.queryCount - after.request.queryCount;
  const { outcome, summary } =
    Math.abs(saved) >= QUERIES_THAT_COUNT ? byCount(before, after, timings) : byTime(before, after, timings);
  const unsorted = outcome === "worse" ? null : lostOrder(before, after);
  if (unsorted) {
    const cause = "Django drops Meta.ordering from a grouped query, so add order_by()";
    return { outcome: "unclear", summary: `${summary} But the rows of ${unsorted} are no longer sorted: ${cause}.` };
  }
  const doubt = (outcome === "better" && fewerRows(after, before)) || (outcome === "worse" && fewerRows(before, after));
  return doubt
    ? { outcome: "unclear", summary: `${summary} But ${doubt}: that may be the data, not the code.` }
    : { outcome, summary };
}

function byCount({ request: was }: Side, { request: is }: Side, { db }: Timings): Verdict {
  const fewer = is.queryCount < was.queryCount;
  const counts = `${queryCount(was.queryCount)} became ${thousands(is.queryCount)}`;
  const opposed = db.change !== "noise" && db.after.medianMs > db.before.medianMs === fewer;
  if (!opposed) return { outcome: fewer ? "better" : "worse", summary: `${counts}, and their time ${went(db)}.` };
  const summary = `${counts}, but their time ${went(db)}.`;
  if (db.change === "unsure") return { outcome: "unclear", summary: `${summary} ${repeat()}` };
  return { outcome: db.change === "faster" ? "better" : "worse", summary };
}

function byTime({ request: was }: Side, { request: is }: Side, { db, app }: Timings): Verdict {
  const counts =
    was.queryCount === is.queryCount
      ? `Both ran ${queryCount(is.queryCount)}`
      : `${queryCount(was.queryCount)} became ${thousands(is.queryCount)}`;
  const isShown = ({ change }: Timing): boolean => change === "faster" || change === "slower";
  // The whole request has the last word: work moved from the database into Python is no gain.
  const decisive = [app, db].find(isShown);
  const telling = decisive ?? [db, app].find(({ change }) => change === "unsure") ?? app;
  const summary = `${counts}. ${telling === db ? "The time in queries" : "The time without Silk's share"} ${went(telling)}`;
  if (decisive) return { outcome: decisive.change === "faster" ? "better" : "worse", summary: `${summary}.` };
  return telling.change === "unsure"
    ? { outcome: "unclear", summary: `${summary}, which a cold cache or a busy machine can do. ${repeat()}` }
    : { outcome: "same", summary: `${summary}, which is within noise.` };
}

function went({ before, after }: Timing): string {
  return `went from ${milliseconds(before.medianMs)} to ${milliseconds(after.medianMs)}`;
}

function repeat(): string {
  return `It takes ${ENOUGH_SAMPLES} requests on each side, whose times do not overlap, to tell.`;
}
