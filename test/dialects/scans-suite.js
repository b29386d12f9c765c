// Index advice, `explain` and masking, on the recorded scans of the large table.
import { beforeAll, describe, expect, test } from "vitest";
import { explain } from "../../src/reports/explain.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { queries } from "../../src/reports/queries.ts";
import { expectedFindings } from "../support/recording.js";

const indexFindings = async (context, request) =>
  (await investigate(context, request)).findings.filter(({ rule }) => rule.endsWith("-index"));

const EVERYWHERE = {
  "/traffic/visitor/": { rule: "missing-index", says: 'fields=["visitor"]', keys: "visitor" },
  "/traffic/visitor/latest/": {
    rule: "missing-index",
    says: '["visitor", "-viewed_at"]',
    keys: "visitor, viewed_at DESC",
  },
  "/traffic/last-seen/": { rule: "missing-index", says: '["visitor", "-viewed_at"]', keys: "visitor, viewed_at DESC" },
  "/traffic/url/ending/": { rule: "unusable-index", says: "from its start" },
};

/** `advice` adds the paths on which this engine differs. `withIndex` opens a copy that has an index on those keys. */
export function scansSuite({ recording, open, advice: own, withIndex, analyzed }) {
  const advice = Object.entries({ ...EVERYWHERE, ...own }).map(([path, wanted]) => ({ path, ...wanted }));

  describe(`scans on ${recording}`, () => {
    let context;
    beforeAll(async () => {
      context = await open();
    });

    test.each(advice)("$path is a $rule", async ({ path, rule, says }) => {
      const found = await indexFindings(context, path);
      expect(found.map((finding) => finding.rule)).toEqual([rule]);
      expect(found[0].fix.snippet ?? found[0].fix.summary).toContain(says);
    });

    test.each(advice.filter(({ keys }) => keys))("the index for $path ends its scan", async ({ path, keys }) => {
      const indexed = await withIndex(keys);
      const [now] = (await explain(indexed, path, { live: true })).plans;
      expect(now).toMatchObject({ source: "live", observations: [] });
      expect(await indexFindings(indexed, path)).toEqual([]);
      expect((await explain(indexed, path)).plans[0].indexes[0].reason).toContain("advised fits already");
    });

    test("no other request gets index advice", async () => {
      for (const { method, path } of expectedFindings().filter((one) => !advice.some((each) => each.path === one.path)))
        expect(await indexFindings(context, `${method} ${path}`), path).toEqual([]);
    });

    test.each([
      ["/traffic/last-page/", "page by the last key", ["seq-scan", "sort"]],
      ["/traffic/long-urls/", "an expression over url", ["seq-scan"]],
      ["/traffic/during-campaigns/", "how many rows the range keeps", ["seq-scan"]],
    ])("explain says why %s gets none", async (path, reason, kinds) => {
      const [{ indexes, observations }] = (await explain(context, path)).plans;
      expect(observations.map(({ kind }) => kind)).toEqual(kinds);
      expect(indexes).toMatchObject([{ advice: null, reason: expect.stringContaining(reason) }]);
    });

    test("every stored plan can be read", async () => {
      for (const path of [
        "/gallery/subqueries/",
        "/gallery/aggregates/",
        "/gallery/updates/",
        "/admin/recipes/recipe/",
      ])
        expect((await explain(context, path)).plans.filter(({ problem }) => problem)).toEqual([]);
    });

    test("--analyze measures a SELECT if the engine can, and never runs an UPDATE", async () => {
      const [read] = (await explain(context, "/traffic/visitor/", { analyze: true })).plans;
      expect(read).toMatchObject({ ...analyzed, observations: [{ kind: "seq-scan" }] });
      const { plans } = await explain(context, "POST /ingredients/restock/", { analyze: true });
      expect(plans.find(({ sql }) => sql.startsWith("UPDATE")).problem).toContain("not a SELECT");
    });

    test.each([
      ["GET /api/whoami/", /(?:f1c7){10}/],
      ["POST /admin/password_change/", /pbkdf2_sha256|session_key["`] (?:= |IN \()\w{32}/],
    ])("%s shows its secrets only when asked", async (request, secret) => {
      const masked = { ...context, reveal: false };
      expect(JSON.stringify(await queries(context, request))).toMatch(secret);
      expect(JSON.stringify([await queries(masked, request), await explain(masked, request)])).not.toMatch(secret);
    });
  });
}
