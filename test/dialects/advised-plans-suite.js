// `--live` and `--analyze` are advised only where the server then gives the plan.
import { expect, test } from "vitest";
import { Inspection } from "../../src/reports/inspection.ts";

export function advisedPlansSuite(open, { canAnalyze }) {
  test("every plan that may be advised is given", async () => {
    const context = await open();
    const requests = await context.store.requests({ minQueries: 1, sort: "recent", limit: null });
    const seen = new Set();
    const advised = { live: 0, analyze: 0 };
    const refused = [];
    for (const { id } of requests) {
      const inspection = await Inspection.open(context, id);
      for (const { first } of inspection.series) {
        if (seen.has(first.shape)) continue;
        seen.add(first.shape);
        for (const plan of ["live", "analyze"].filter((plan) => inspection.canPlan(first, plan))) {
          advised[plan]++;
          const { failure } = await context.store.explain(inspection.runnableOf(first).sql, plan === "analyze");
          if (failure) refused.push([plan, first.shape, failure]);
        }
      }
    }
    expect(refused).toEqual([]);
    expect(advised.live).toBeGreaterThan(seen.size / 2);
    if (canAnalyze) expect(advised.analyze).toBeGreaterThan(seen.size / 2);
    else expect(advised.analyze).toBe(0);
  }, 180_000);
}
