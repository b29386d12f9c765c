import { ENGINES } from "../engines/engines.ts";
import type { SilkStore } from "../store/store.ts";

/** `store`, unless the plans of the latest queries show that Silk was routed here from an app on another engine. */
export async function withAppBehind(store: SilkStore, latestQueryIds: number[]): Promise<SilkStore> {
  const engines = [...(await store.plans(latestQueryIds)).values()].flatMap(
    (plan) => ENGINES.find(({ plans }) => plans.signature.test(plan)) ?? [],
  );
  if (!engines[0] || engines.includes(store.engine)) return store;
  return {
    ...store,
    engine: engines[0],
    catalog: async () => new Map(),
    tuning: async () => new Map(),
    explain: async () => ({ plan: null, failure: "the app's tables are in another database; name it with --app-db" }),
    explainWithIndex: async () => null,
  };
}
