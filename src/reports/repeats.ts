import type { RequestRecord } from "../database/store/records.ts";
import type { SilkStore } from "../database/store/store.ts";

const NEARBY_MS = 10 * 60_000;
const SEARCHED = 10;

/** The time outside the queries in the recordings of the same request that were made at about the same time. */
export async function restMsOfRepeats(store: SilkStore, request: RequestRecord): Promise<number[]> {
  const start = Date.parse(request.startedAt);
  if (Number.isNaN(start)) return [];
  const nearby = await store.requests({
    paths: [request.path],
    methods: [request.method],
    since: new Date(start - NEARBY_MS),
    until: new Date(start + NEARBY_MS),
    finished: true,
    sort: "recent",
    limit: SEARCHED,
  });
  const others = nearby.filter(
    ({ id, status, profiled }) => id !== request.id && status === request.status && profiled === request.profiled,
  );
  if (others.length === 0) return [];
  const exchanges = await store.exchanges([request, ...others].map(({ id }) => id));
  return others
    .filter(({ id }) => exchanges.get(id)?.queryParams === exchanges.get(request.id)?.queryParams)
    .map(({ totalMs, dbMs }) => Math.max(0, (totalMs ?? 0) - dbMs));
}
