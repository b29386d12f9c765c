import { maxBy } from "../../common/collections.ts";
import { InspectError } from "../../common/errors.ts";
import { clip } from "../../common/wording.ts";
import type { RequestFilter, RequestRecord } from "../../database/store/records.ts";
import type { SilkStore } from "../../database/store/store.ts";
import { MASK } from "../../evidence/mask/sensitive.ts";
import type { Request } from "../schema/parts.ts";
import type { Side } from "./side.ts";
import type { Sample } from "./timing.ts";

type Timed = Pick<Request, "id" | "startedAt" | "totalMs" | "dbMs">;

const SEARCHED = 200;
const SAMPLES = 10;

/** The newest finished request after this one: with its path and query string, else its path, else its view. */
export async function newerRequestId(store: SilkStore, { request, exchange }: Side): Promise<string> {
  const newer = async (filter: Partial<RequestFilter>): Promise<RequestRecord[]> => {
    const found = await finished(store, request, {
      ...filter,
      since: new Date(request.startedAt),
      withoutTotals: true,
    });
    return found.filter(({ id }) => id !== request.id);
  };
  const samePath = await newer({ paths: [await recordedPath(store, request)] });
  const exchanges = await store.exchanges(samePath.map(({ id }) => id));
  const chosen =
    samePath.find(({ id }) => exchanges.get(id)?.queryParams === exchange?.queryParams) ??
    samePath[0] ??
    // A GET can be made again, and a catch-all view serves unrelated pages. A DELETE must move on to another row,
    // and a link with a token is good only once.
    (request.view && (request.method !== "GET" || request.path.includes(MASK))
      ? (await newer({ viewContains: request.view })).find(({ view }) => view === request.view)
      : undefined);
  if (chosen) return chosen.id;
  throw new InspectError(
    "not-found",
    `No finished ${clip(`${request.method} ${request.path}`, 120)} is newer than request ${request.id}.`,
    "Make the request again with the change in place, or name the request from before the change by its id.",
  );
}

/** The times of each side's own request, and of the like requests that ran the same code as far as can be told. */
export async function samplesOf(store: SilkStore, before: Side, after: Side): Promise<[Sample[], Sample[]]> {
  let [early, late] = [await alike(store, before, after), await alike(store, after, before)];
  const [from, to] = [startOf(before.request), startOf(after.request)];
  const shared = early.filter(({ id }) => late.some((other) => other.id === id));
  // Where both sides claim a request, the longest pause is taken for the edit. Their times play no part in that.
  const starts = [from, to, ...shared.map(startOf).filter((start) => (start - from) * (start - to) < 0)];
  starts.sort((a, b) => a - b);
  const edit = maxBy(starts.slice(1), (start) => start - (starts[starts.indexOf(start) - 1] ?? start)) ?? to;
  const isBefore = (request: Timed): boolean => startOf(request) < edit === from <= to;
  const isShared = ({ id }: Timed): boolean => shared.some((other) => other.id === id);
  early = early.filter((request) => !isShared(request) || isBefore(request));
  late = late.filter((request) => !isShared(request) || !isBefore(request));
  return [toSamples(before, early), toSamples(after, late)];
}

async function alike(store: SilkStore, { request, exchange }: Side, other: Side): Promise<Timed[]> {
  const moment = new Date(request.startedAt);
  const paths = [await recordedPath(store, request)];
  const near = [
    ...(await finished(store, request, { paths, until: moment })),
    ...(await finished(store, request, { paths, since: moment })),
  ].filter(
    ({ id, status, queryCount }) =>
      id !== request.id && id !== other.request.id && status === request.status && queryCount === request.queryCount,
  );
  const exchanges = await store.exchanges(near.map(({ id }) => id));
  const queryParams = (exchange ?? other.exchange)?.queryParams;
  return near.filter(({ id }) => exchanges.get(id)?.queryParams === queryParams);
}

async function recordedPath(store: SilkStore, { id, path }: Request): Promise<string> {
  if (!path.includes(MASK)) return path;
  return (await store.requests({ idPrefix: id, withoutTotals: true, sort: "recent", limit: 1 }))[0]?.path ?? path;
}

function finished(store: SilkStore, { method }: Request, filter: Partial<RequestFilter>): Promise<RequestRecord[]> {
  return store.requests({ ...filter, methods: [method], finished: true, sort: "recent", limit: SEARCHED });
}

function toSamples({ request, silkMs }: Side, others: Timed[]): Sample[] {
  const distance = (other: Timed): number => Math.abs(startOf(other) - startOf(request));
  return [request, ...others.toSorted((a, b) => distance(a) - distance(b))]
    .slice(0, SAMPLES)
    .map(({ dbMs, totalMs }) => ({ dbMs, appMs: Math.max(dbMs, (totalMs ?? 0) - silkMs) }));
}

function startOf({ startedAt }: Timed): number {
  return Date.parse(startedAt);
}
