import { describe, expect, test } from "vitest";
import { foldIds } from "../../src/evidence/http/endpoint.ts";
import { oracle, query, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson, requestTo } from "../support/run.js";

const allQueries = oracle().requests.flatMap(({ queries }) => queries);
const sum = (rows, field) => rows.reduce((total, row) => total + row[field], 0);

describe("endpoints", () => {
  test("agree with the rows, are ordered by total time, and leave out what never finished", async () => {
    const { endpoints, requestCount } = await inspectJson(["endpoints", "--all"]);
    const [truth] = await query(
      "main",
      `SELECT count(*)::int, sum(time_taken) AS total, max(time_taken), avg(num_sql_queries)::float AS queries,
              percentile_disc(0.5) WITHIN GROUP (ORDER BY time_taken) AS p50
       FROM silk_request WHERE path ~ '^/api/recipes/\\d+/$'`,
    );
    expect(endpoints.find(({ path }) => path === "/api/recipes/<id>/")).toMatchObject({
      count: truth.count,
      totalMs: expect.closeTo(truth.total, 2),
      p50Ms: expect.closeTo(truth.p50, 2),
      maxMs: expect.closeTo(truth.max, 2),
      averageQueries: expect.closeTo(truth.queries, 2),
    });
    expect([requestCount, sum(endpoints, "count"), sum(endpoints, "errors")]).toEqual([
      oracle().requests.length - 1,
      requestCount,
      1,
    ]);
    expect(endpoints.map(({ totalMs }) => totalMs)).toEqual(
      endpoints.map(({ totalMs }) => totalMs).sort((a, b) => b - a),
    );
  });

  test("with no view are grouped by path, ids folded", async () => {
    const database = await scratchDatabase("main");
    await query(database, "UPDATE silk_request SET view_name = NULL");
    const { endpoints } = await inspectJson(["endpoints", "--path", "/api/recipes/"], { database });
    expect(endpoints.map(({ path, count }) => `${path} ${count}`).sort()).toEqual([
      "/api/recipes/ 1",
      "/api/recipes/<id>/ 4",
    ]);
    expect(foldIds("/v2/a/0b1f6c2e-9d3a-4e57-8c44-5a7e2f9d1b60/7.json")).toBe("/v2/a/<id>/<id>.json");
  });

  test("take --path-regex and --exclude", async () => {
    const { endpoints } = await inspectJson([
      "endpoints",
      "--path-regex",
      "^/api/(cooks|credits|whoami)/$",
      "--exclude",
      "WHO",
      "--exclude",
      "/api/cr*",
    ]);
    expect(endpoints.map(({ path }) => path)).toEqual(["/api/cooks/"]);
    expect(await inspectJson(["find", "--path-regex", "("])).toMatchObject({ status: 2, error: { code: "usage" } });
    expect(await inspectJson(["endpoints", "--exclude", "/"])).toMatchObject({
      status: 2,
      error: { code: "not-found" },
    });
  });

  test.each(["query", "line", "table"])("--by %s accounts for every query", async (by) => {
    expect(sum((await inspectJson(["endpoints", "--by", by, "--all"])).hotspots, "count")).toBe(allQueries.length);
    expect((await inspect(["endpoints", "--by", by])).stdout).toMatch(/^total +queries/m);
  });

  test("--by query joins one shape across requests and values", async () => {
    const { template } = requestTo("/cookbooks/editors/").queries[1];
    const { hotspots } = await inspectJson(["endpoints", "--by", "query", "--sort", "count"]);
    expect(hotspots[0]).toMatchObject({
      table: "recipes_cook",
      count: allQueries.filter((one) => one.template === template).length,
    });
  });
});

describe("profile", () => {
  test("keeps the app's functions apart, and lists the blocks with their queries", async () => {
    const { app, others, silk, blocks } = await inspectJson(["profile", "/banquet/profiled/"]);
    expect(app.map(({ file }) => file)).toContain("recipes/views/planning.py");
    expect([...others, ...silk].filter(({ file }) => file?.startsWith("recipes/"))).toEqual([]);
    expect(silk.length > 0 && silk.every(({ file }) => file.startsWith("silk/"))).toBe(true);
    expect([...new Set(blocks.flatMap(({ queryIds }) => queryIds))]).toEqual(
      requestTo("/banquet/profiled/").queries.map(({ id }) => id),
    );
  });

  test("is quoted by python-heavy, which otherwise names the setting", async () => {
    const [profiled] = (await inspectJson(["/banquet/profiled/"])).findings;
    expect(profiled).toMatchObject({ rule: "python-heavy", location: { file: "recipes/views/planning.py" } });
    expect(profiled.evidence.map(({ text }) => text).join()).toContain("cProfile: ");
    expect((await inspectJson(["/banquet/"])).findings[0].fix.summary).toContain("SILKY_PYTHON_PROFILER");
    expect((await inspect(["profile", "/banquet/"])).stdout).toContain("SILKY_PYTHON_PROFILER");
  });
});
