import { beforeAll, describe, expect, test } from "vitest";
import { compare } from "../../src/reports/compare.ts";
import { openContext } from "../support/context.js";
import { query, scratchDatabase } from "../support/recording.js";
import { requestTo } from "../support/run.js";
import { replay } from "./support.js";

const LOOP = "/cookbooks/editors/";
const FIXED = "/fixed/cookbooks/editors/";
const SCAN = "/traffic/visitor/";
const INDEXED = "Index Scan using by_visitor on traffic_pageview  (cost=0.42..8.44 rows=1 width=8)";
const NO_BODY = { response: { raw_body: "" } };
const bodyOf = (bytes) => ({ response: { raw_body: Buffer.alloc(bytes, "x").toString("base64") } });

let database;
let endpoints = 0;
beforeAll(async () => {
  database = await scratchDatabase("main");
  // Fixed times, so that no verdict depends on the machine that made the recording.
  const setTimes = async (path, queryMs, totalMs) => {
    const { id } = requestTo(path);
    await query(database, "UPDATE silk_sqlquery SET time_taken = $2 WHERE request_id = $1", [id, queryMs]);
    await query(database, "UPDATE silk_request SET time_taken = $2 WHERE id = $1", [id, totalMs]);
  };
  await setTimes(LOOP, 0.5, 60);
  await setTimes(FIXED, 1, 10);
  await setTimes(SCAN, 100, 110);
});

/** Makes the requests a second apart on an endpoint of their own, and compares the first with the default. */
async function compared(...requests) {
  const path = `/endpoint/${endpoints++}/`;
  const ids = [];
  for (const [at, [from, changes]] of requests.entries())
    ids.push(await replay(database, from, { at, path, ...changes }));
  const context = await openContext(database);
  return { ids, ...(await compare(context, ids[0]).finally(() => context.store.close())) };
}
const outcome = async (...requests) => (await compared(...requests)).verdict.outcome;

describe("with other query counts", () => {
  test.each([
    ["", "unclear"],
    [' ORDER BY "recipes_cookbook"."id" ASC', "better"],
  ])("a sorted list that became a grouped one%s is %s", async (order, expected) => {
    const { ids } = await compared([LOOP], [FIXED]);
    const grouped = `SELECT "recipes_cookbook"."id", COUNT("recipes_cookbook"."title") AS "n" FROM "recipes_cookbook" GROUP BY "recipes_cookbook"."id"${order}`;
    await query(database, "UPDATE silk_sqlquery SET query = $2 WHERE request_id = $1", [ids[1], grouped]);
    const context = await openContext(database);
    const { verdict } = await compare(context, ...ids).finally(() => context.store.close());
    expect([verdict.outcome, verdict.summary.includes("no longer sorted")]).toEqual([expected, order === ""]);
  });

  test("a loop that became a join is better, and its shapes and finding are gone", async () => {
    const { verdict, shapes, findings, notes } = await compared([LOOP], [FIXED]);
    const count = requestTo(LOOP).queries.length;
    expect(verdict).toEqual({ outcome: "better", summary: expect.stringContaining(`${count} queries became 1`) });
    expect(shapes[0]).toMatchObject({ change: "gone", before: { count: count - 1 }, after: null });
    expect(shapes.filter(({ change }) => change === "new")).toMatchObject([{ sql: expect.stringContaining("JOIN") }]);
    expect(findings).toMatchObject({ gone: [{ rule: "n-plus-one" }], new: [], remaining: [] });
    expect(notes.join()).toContain("Silk's own work");
  });

  test("the reverse is worse", async () => {
    const { verdict, findings } = await compared([FIXED], [LOOP]);
    expect(verdict.outcome).toBe("worse");
    expect(findings.new).toMatchObject([{ rule: "n-plus-one" }]);
  });

  test("the join is better without the responses too", async () => {
    expect(await outcome([LOOP, NO_BODY], [FIXED, NO_BODY])).toBe("better");
  });

  test("a join that takes far longer than the loop is worse", async () => {
    expect(await outcome([LOOP], [FIXED, { slower: 500 }])).toBe("worse");
  });

  test.each([
    ["fewer turns of the loop", [LOOP, NO_BODY], [LOOP, { keep: 5, ...NO_BODY }]],
    ["more turns of the loop", [LOOP, { keep: 5, ...NO_BODY }], [LOOP, NO_BODY]],
    ["an empty list", [LOOP, NO_BODY], [LOOP, { keep: 1, ...NO_BODY }]],
    ["a list of one", [LOOP, NO_BODY], [LOOP, { keep: 2, ...NO_BODY }]],
    ["a join that returns much less", [LOOP, bodyOf(3000)], [FIXED, bodyOf(300)]],
  ])("%s may be the data", async (_, first, second) => {
    expect((await compared(first, second)).verdict).toEqual({
      outcome: "unclear",
      summary: expect.stringContaining("may be the data"),
    });
  });

  test.each([
    [500, "worse"],
    [302, "unclear"],
  ])("status %i is no fix", async (status, expected) => {
    expect(await outcome([LOOP], [FIXED, { response: { status_code: status } }])).toBe(expected);
  });
});

describe("with the same queries", () => {
  const runs = (start, ...factors) => factors.map((slower, turn) => [SCAN, { slower, at: start + turn }]);

  test("a third less time is noise", async () => {
    const { verdict, shapes, findings } = await compared([LOOP], [LOOP, { slower: 0.67 }]);
    expect(verdict.outcome).toBe("same");
    expect(shapes).toEqual([]);
    expect(findings).toMatchObject({ gone: [], new: [], remaining: [{ rule: "n-plus-one" }] });
  });

  test("one far faster run is unclear, unless its plan changed", async () => {
    expect(await outcome([SCAN], [SCAN, { slower: 0.05 }])).toBe("unclear");
    expect(await outcome([SCAN], [SCAN, { slower: 0.05, plan: INDEXED }])).toBe("better");
  });

  test("three runs on each side of a pause settle it", async () => {
    const { verdict, timing } = await compared(...runs(0, 1, 1.1, 0.9), ...runs(60, 0.6, 0.7, 0.65));
    expect(verdict.outcome).toBe("better");
    expect(timing).toMatchObject({ samples: { before: 3, after: 3 }, db: { before: { medianMs: 100 } } });
    expect(await outcome(...runs(0, 1, 1.1, 0.9), ...runs(60, 1.6, 1.7, 1.5))).toBe("worse");
  });

  test("a slow first run is outweighed by the others", async () => {
    expect(await outcome(...runs(0, 9, 1, 0.9), ...runs(60, 1, 0.95, 0.8))).toBe("same");
  });

  test("runs whose times overlap show no gain", async () => {
    expect(await outcome(...runs(0, 1, 1.2, 0.6), ...runs(60, 0.7, 0.65, 0.9))).toBe("same");
  });
});

describe("the later request, when it is not named,", () => {
  test("has finished, and has the same method and query string", async () => {
    const others = [{ time_taken: null }, { method: "POST" }, { query_params: '{"page": "2"}' }];
    const report = await compared([LOOP], [LOOP], [FIXED], ...others.map((changes) => [LOOP, changes]));
    expect(report.after.id).toBe(report.ids[2]);
  });

  test("of a DELETE may be on another row of the same view", async () => {
    const drop = (path) => [LOOP, { method: "DELETE", view_name: "drop-row", path }];
    const report = await compared(drop("/rows/1/"), drop("/rows/2/"));
    expect(report.after.path).toBe("/rows/2/");
    expect(report.notes).toContain("The requests differ in method or path.");
  });

  test("must exist", async () => {
    await expect(compared([LOOP])).rejects.toMatchObject({
      code: "not-found",
      message: expect.stringContaining("newer"),
    });
  });
});

test("an unfinished request cannot be judged", async () => {
  const report = await compare(await openContext(database), LOOP, requestTo("/exports/stuck/").id);
  expect(report).toMatchObject({ verdict: { outcome: "unclear" }, timing: null });
});
