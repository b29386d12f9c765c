import { sumBy } from "../common/collections.ts";
import { InspectError } from "../common/errors.ts";
import type { RequestRecord } from "../database/store/records.ts";
import type { RequestRows } from "../evidence/loaded-request.ts";
import { settle } from "../evidence/sql/normalise.ts";
import { draftReader } from "../evidence/sql/series.ts";
import type { Context } from "./context.ts";
import { deletedMeanwhile, resolve } from "./resolve.ts";

export interface Loaded extends RequestRows {
  silkBase: string | null;
  passedOver: RequestRecord[];
}

export interface LoadOptions {
  withBodies?: boolean;
  /** Called once a request proves to have many queries, while the server is still sending them. */
  meanwhile?(request: RequestRecord): void;
}

const MANY_QUERIES = 200;

/** Reads a request's rows, with its queries normalised and one traceback for each distinct stack. */
export async function loadRequest(context: Context, argument: string, options: LoadOptions): Promise<Loaded> {
  const { withBodies = false, meanwhile } = options;
  const { store } = context;
  const { record: found, queryId, silkBase, passedOver = [] } = await resolve(context, argument);
  const readDraft = draftReader(store.engine.dialect);
  let arrived = 0;
  const drafts = await store.queries(found.id, (query) => {
    if (++arrived === MANY_QUERIES) meanwhile?.(found);
    return readDraft(query);
  });
  const normalised = await settle(drafts, store);
  // Silk saves the queries at the end, so with no snapshot the request has finished since it was looked up.
  const isStale = found.totalMs === null && normalised.queries.length > 0;
  const record = isStale ? (await resolve(context, found.id)).record : found;
  const sampleIds = new Map(normalised.series.map(({ stack, first }) => [stack, first.id]));
  const texts = await store.tracebacks([...sampleIds.values()]);
  const tracebacks = new Map([...sampleIds].map(([stack, id]) => [stack, texts.get(id) ?? ""]));
  // What was posted may hold secrets that the queries repeat. Read last, this also shows that the request is still there.
  const messages = await store.messages(record.id, withBodies || record.method !== "GET");
  if (!messages) throw deletedMeanwhile(record.id);
  const focus = queryId === null ? null : (normalised.queries.find(({ id }) => id === queryId) ?? null);
  if (queryId !== null && !focus) {
    throw new InspectError(
      "not-found",
      `Request ${record.id} has no query ${queryId}.`,
      (say) => `${say.queries(record.id)} lists its queries.`,
    );
  }
  const totals = { queryCount: normalised.queries.length, dbMs: sumBy(normalised.queries, ({ ms }) => ms) };
  return { record: { ...record, ...totals }, messages, silkBase, passedOver, tracebacks, focus, ...normalised };
}
