import { InspectError } from "../../common/errors.ts";
import { clip, count } from "../../common/wording.ts";
import { endpointOf } from "../../evidence/http/endpoint.ts";
import type { Context } from "../context.ts";
import { type Filters, toChoice } from "../filters.ts";
import { IGNORE_NOTHING, type Ignore } from "../ignore/rule.ts";
import { Inspection } from "../inspection.ts";
import type { Suppressed } from "../schema/parts.ts";
import type { Breach } from "../schema/recording-reports.ts";
import { type Budget, Budgets, type EndpointBudget } from "./budgets.ts";
import { rememberingStore } from "./remembering-store.ts";
import { byGravity, type Tracked, Tracker } from "./tracker.ts";

export interface ScanOptions {
  filters?: Filters;
  ignore?: Ignore;
  budget?: Budget;
  endpoints?: EndpointBudget[];
  onProgress?(done: number, total: number): void;
}

export interface Scan {
  requestCount: number;
  queryCount: number;
  endpoints: Set<string>;
  /** The gravest first. */
  tracked: Tracked[];
  suppressed: Suppressed[];
  breaches: Breach[];
  notes: string[];
}

/** Inspects every chosen request that finished, one at a time. */
export async function scan(context: Context, options: ScanOptions): Promise<Scan> {
  const { filters = {}, ignore = IGNORE_NOTHING, budget = {}, endpoints = [], onProgress } = options;
  const choice = await toChoice(context, filters);
  const chosen = await context.store.requests({ ...choice, withoutTotals: true, sort: "recent", limit: null });
  const records = chosen.filter(({ totalMs }) => totalMs !== null);
  if (records.length === 0) throw await nothingToCheck(context, chosen.length);

  const cached = { ...context, store: rememberingStore(context.store, records) };
  const tracker = new Tracker(ignore);
  const budgets = new Budgets(budget, endpoints);
  const bugNotes: string[] = [];
  let queryCount = 0;
  for (const [index, { id }] of records.entries()) {
    onProgress?.(index, records.length);
    const inspection = await Inspection.open(cached, id);
    queryCount += inspection.queries.length;
    await tracker.add(inspection);
    budgets.add(inspection);
    for (const note of inspection.bugs.notes()) bugNotes.push(`Request ${id}: ${note}`);
  }

  const unfinished = chosen.length - records.length;
  const notes = [
    ...bugNotes.slice(0, 3),
    bugNotes.length > 3 && `The same goes for ${count(bugNotes.length - 3, "more request")}.`,
    unfinished > 0 && `${count(unfinished, "request")} never finished, and could not be checked.`,
    queryCount === 0 && "Silk recorded no queries in these requests.",
    budgets.unused.size > 0 && `No checked request matches the budget of ${clip([...budgets.unused].join(", "), 400)}.`,
  ];
  return {
    requestCount: records.length,
    queryCount,
    endpoints: new Set(records.map(endpointOf)),
    tracked: [...tracker.all.values()].sort(
      (a, b) => Number(isUnexplained(a)) - Number(isUnexplained(b)) || byGravity(a.worst.finding, b.worst.finding),
    ),
    suppressed: [...tracker.suppressed.values()],
    breaches: [...budgets.breaches.values()].sort((a, b) => b.actual / (b.limit || 1) - a.actual / (a.limit || 1)),
    notes: notes.filter((note) => note !== false),
  };
}

/** Its severity is that of its time, for `--fail-on`, but it points to nothing to change. */
function isUnexplained({ worst: { finding } }: Tracked): boolean {
  return finding.rule === "python-heavy" && finding.savedMs === 0;
}

async function nothingToCheck({ store }: Context, unfinished: number): Promise<InspectError> {
  const fail = (why: string, next: string): InspectError =>
    new InspectError("not-found", `Nothing was checked: ${why}.`, next);
  if (unfinished > 0) return fail("none of the chosen requests finished", "Wait for them, or request the pages again.");
  if ((await store.requests({ withoutTotals: true, sort: "recent", limit: 1 })).length > 0)
    return fail("no recorded request matches the filters", "Loosen them; `silk-inspect find` lists what is recorded.");
  return fail(
    "Silk has recorded no requests in this database",
    "Check that SilkyMiddleware is in MIDDLEWARE. Django's tests roll back what Silk records, unless it has a database of its own.",
  );
}
