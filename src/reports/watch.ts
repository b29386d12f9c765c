import { setTimeout as pause } from "node:timers/promises";
import { InspectError } from "../common/errors.ts";
import type { SilkStore } from "../database/store/store.ts";
import type { Context } from "./context.ts";
import { type Filters, toChoice } from "./filters.ts";
import type { Ignore } from "./ignore/rule.ts";
import { judge, openToJudge } from "./judge.ts";
import { present, toCause } from "./present.ts";
import type { WatchLine } from "./schema/recording-reports.ts";

export type WatchEvent =
  ({ event: "request" } & WatchLine) | { event: "ready" | "reconnected" } | { event: "lost"; reason: string };

export interface WatchOptions extends Filters {
  intervalMs: number;
  signal: AbortSignal;
  ignore: Ignore;
}

/** Silk stamps a request's end before it saves the queries, so one can appear well after a later one has. */
const OVERLAP_MS = 10 * 60_000;

/**
 * Tells of each request as it finishes. Each look takes a snapshot of its own and then lets go of the database,
 * so that nothing is held against a migration in between. With `since`, it begins with the requests since then.
 */
export async function watch(
  open: () => Promise<SilkStore>,
  contextOf: (store: SilkStore) => Context,
  { intervalMs, signal, ignore, ...filters }: WatchOptions,
  tell: (event: WatchEvent) => Promise<void>,
): Promise<void> {
  const seen = new Map<string, number>();
  let newest: number | null = null;
  let state: "starting" | "watching" | "lost" = "starting";

  async function look(store: SilkStore): Promise<void> {
    const from = newest === null ? null : newest - OVERLAP_MS;
    const fresh = (await store.finished(from === null ? null : new Date(from))).filter(({ id }) => !seen.has(id));
    const history = state === "starting" && !filters.since;
    if (state !== "watching") await tell({ event: state === "starting" ? "ready" : "reconnected" });
    state = "watching";
    const context = contextOf(store);
    const choice = fresh.length > 0 && !history ? await toChoice(context, filters) : null;
    for (const { id, endedAt } of fresh) {
      const isWanted =
        choice &&
        endedAt >= (filters.since?.getTime() ?? 0) &&
        (await store.requests({ ...choice, idPrefix: id, withoutTotals: true, sort: "recent", limit: 1 })).length > 0;
      if (signal.aborted) return;
      if (isWanted) {
        await tell({ event: "request", ...(await lineFor(context, id, ignore)) });
      }
      seen.set(id, endedAt);
      // A stray date in the future must not move the window past what is to come.
      newest = Math.max(newest ?? 0, Math.min(endedAt, Date.now()));
    }
    for (const [id, endedAt] of seen) if (from !== null && endedAt < from - OVERLAP_MS) seen.delete(id);
  }

  while (!signal.aborted) {
    try {
      const store = await open();
      await look(store).finally(() => store.close());
    } catch (error) {
      if (signal.aborted) return;
      if (state === "starting" || !(error instanceof InspectError)) throw error;
      if (state !== "lost") await tell({ event: "lost", reason: error.message });
      state = "lost";
    }
    await pause(intervalMs, undefined, { signal }).catch(() => {});
  }
}

async function lineFor(context: Context, id: string, ignore: Ignore): Promise<WatchLine> {
  const inspection = await openToJudge(context, id);
  const { findings, causes } = await judge(inspection, ignore, false);
  const [[finding], [cause]] = [findings, causes];
  return {
    request: inspection.summary,
    cause: cause ? toCause(cause, finding && cause.findings.includes(finding) ? [0] : [], context) : null,
    causeCount: causes.length,
    finding: finding ? present(finding, inspection) : null,
    findingCount: findings.length,
  };
}
