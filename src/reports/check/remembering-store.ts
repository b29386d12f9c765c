import type { RequestRecord } from "../../database/store/records.ts";
import type { SilkStore } from "../../database/store/store.ts";

/** At 4 to 11 KB each. */
const MAX_TRACEBACKS = 4000;

/** A store for inspecting `records` one after another, which reads only once what they have in common. */
export function rememberingStore(store: SilkStore, records: RequestRecord[]): SilkStore {
  const byId = new Map(records.map((record) => [record.id, record]));
  const tracebacks = new Map<string, string>();
  let stacks = new Map<number, string>();
  return {
    ...store,
    async requests(filter) {
      const known = byId.get(filter.idPrefix ?? "");
      return known ? [known] : store.requests(filter);
    },
    async queries(requestId, read) {
      const queries = await store.queries(requestId, read);
      stacks = new Map(queries.map(({ id, stack }) => [id, stack]));
      return queries;
    },
    async tracebacks(ids) {
      if (tracebacks.size > MAX_TRACEBACKS) tracebacks.clear();
      const stackOf = (id: number): string => stacks.get(id) ?? `query ${id}`;
      const read = await store.tracebacks(ids.filter((id) => !tracebacks.has(stackOf(id))));
      for (const [id, text] of read) tracebacks.set(stackOf(id), text);
      return new Map(ids.map((id) => [id, tracebacks.get(stackOf(id)) ?? ""]));
    },
    catalog: byTable((tables) => store.catalog(tables)),
    tuning: byTable((tables) => store.tuning(tables)),
  };
}

/** By the whole list of tables, since an answer may hold more tables than were asked for. */
function byTable<Answer>(read: (tables: string[]) => Promise<Answer>): (tables: string[]) => Promise<Answer> {
  const answers = new Map<string, Promise<Answer>>();
  return (tables) => {
    const key = tables.toSorted().join("\0");
    const answer = answers.get(key) ?? read(tables);
    answers.set(key, answer);
    return answer;
  };
}
