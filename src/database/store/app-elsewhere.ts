import type { AppDatabase, Engine, Recording } from "./store.ts";

const PLAN_FORMS: [Engine, RegExp][] = [
  ["sqlite", /^\d+ \d+ \d+ [A-Z]/],
  ["mysql", /^(?:\d+ [A-Z]|-> )/],
  ["postgres", /^[A-Z].*\(cost=|^\[\{'Plan'/],
];

/** `own`, unless the plans of the latest queries show that Silk was routed here from an app on another engine. */
export async function appBehind(
  own: AppDatabase,
  { plans }: Pick<Recording, "plans">,
  latestQueryIds: number[],
): Promise<AppDatabase> {
  const engines = [...(await plans(latestQueryIds)).values()].flatMap(
    (plan) => PLAN_FORMS.find(([, form]) => form.test(plan))?.[0] ?? [],
  );
  if (!engines[0] || engines.includes(own.engine)) return own;
  return {
    engine: engines[0],
    catalog: async () => new Map(),
    tuning: async () => new Map(),
    explain: async () => ({ plan: null, failure: "the app's tables are in another database; name it with --app-db" }),
    explainWithIndex: async () => null,
  };
}
