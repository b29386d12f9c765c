// What a SilkStore and the commands on it promise, on every engine. The truth is worked out here from the raw rows.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { openStore } from "../../src/database/connect/open.ts";
import { isolated } from "../connect/support.js";
import { runCli } from "../support/cli.js";
import { appDirectory } from "../support/recording.js";

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const idsOf = (records) => records.map(({ id }) => id);
const moment = (value) => new Date(value instanceof Date ? value : `${value.replace(" ", "T")}Z`);

/**
 * `db()` names the recording as --db takes it, and `rows(db, sql)` runs SQL there with the engine's own driver.
 * `scratch()` names a copy that a test may change. `connectOptions`, if given, reach the recording by another route.
 */
export function storeContract({ engine, db, rows, scratch, connectOptions = () => ({ db: db(), env: {} }) }) {
  let store;
  let requests;
  let queries;
  const requestTo = (path) => requests.find((request) => request.path === path);
  const find = (filter) => store.requests({ sort: "recent", limit: null, ...filter });

  beforeAll(async () => {
    ({ store } = await openStore({ projectRoot: null, cwd: ".", ...connectOptions() }));
    queries = await rows(db(), "SELECT * FROM silk_sqlquery ORDER BY id");
    const responses = await rows(db(), "SELECT * FROM silk_response");
    requests = (await rows(db(), "SELECT * FROM silk_request ORDER BY start_time DESC")).map((row) => {
      const own = queries.filter((query) => query.request_id === row.id);
      const response = responses.find((each) => each.request_id === row.id);
      return { ...row, response, queries: own, dbMs: sum(own.map((query) => query.time_taken)) };
    });
  });
  afterAll(() => store.close());

  test("every request, newest first", async () => {
    expect(store).toMatchObject({ engine: { name: engine }, storesPlans: true });
    expect(await find()).toEqual(
      requests.map((row) => ({
        id: row.id,
        method: row.method,
        path: row.path,
        view: row.view_name || null,
        status: row.response?.status_code ?? null,
        startedAt: moment(row.start_time).toISOString(),
        totalMs: row.time_taken === null ? null : expect.closeTo(row.time_taken, 6),
        dbMs: expect.closeTo(row.dbMs, 6),
        queryCount: row.queries.length,
        headers: row.encoded_headers,
        profiled: row.pyprofile !== "",
      })),
    );
    expect((await store.paths()).sort()).toEqual([...new Set(requests.map(({ path }) => path))].sort());
  });

  test.each([
    [{ paths: ["/health/", "/SEARCH/", "'; --"] }, (row) => row.path === "/health/"],
    [{ pathContains: "API/" }, (row) => row.path.includes("api/")],
    [{ viewContains: "Per_Row" }, (row) => row.view_name?.includes("per_row")],
    [{ methods: ["POST", "DELETE"] }, (row) => ["POST", "DELETE"].includes(row.method)],
    [{ status: { from: 400, to: 599 } }, (row) => row.response?.status_code >= 400],
    [{ minMs: 60.5 }, (row) => row.time_taken >= 60.5],
    [{ minQueries: 33 }, (row) => row.queries.length >= 33],
    [{ finished: false }, (row) => row.time_taken === null],
    [{ finished: true }, (row) => row.time_taken !== null],
    [{ words: ["fixed", "editors", "zzz"] }, (row) => row.path === "/fixed/cookbooks/editors/"],
  ])("the filter %j", async (filter, keeps) => {
    const expected = idsOf(requests.filter(keeps));
    expect(expected).not.toEqual([]);
    expect(idsOf(await find(filter))).toEqual(expected);
  });

  test.each([
    { pathContains: "%" },
    { pathContains: "' OR 1=1 -- \\" },
    { words: ["zzz"] },
    { paths: [] },
    { idPrefix: "g" },
  ])("%j matches nothing", async (filter) => expect(await find(filter)).toEqual([]));

  test("a prefix of an id, and a span of time", async () => {
    const { id, start_time: start } = requests[20];
    expect(idsOf(await find({ idPrefix: id[0] }))).toEqual(idsOf(requests.filter((row) => row.id[0] === id[0])));
    expect(await find({ idPrefix: id, withoutTotals: true })).toMatchObject([{ id, queryCount: 0, dbMs: 0 }]);
    const until = new Date(moment(requests[10].start_time).getTime() + 1);
    expect(idsOf(await find({ since: moment(start), until }))).toEqual(idsOf(requests.slice(10, 21)));
  });

  test.each([
    ["slowest", (row) => row.time_taken ?? -1],
    ["queries", (row) => row.queries.length],
    ["db", (row) => row.dbMs],
  ])("the order %s", async (sort, weight) => {
    const expected = requests.toSorted((a, b) => weight(b) - weight(a)).slice(0, 12);
    expect(idsOf(await find({ sort, limit: 12 }))).toEqual(idsOf(expected));
  });

  test("every query, with one key for each different traceback", async () => {
    const read = [];
    for (const { id } of requests) read.push(...(await store.queries(id)));
    read.sort((a, b) => a.id - b.id);
    expect(read.map((query) => ({ ...query, startedAt: Math.floor(query.startedAt) }))).toEqual(
      queries.map((row) => ({
        id: row.id,
        text: row.query,
        ms: expect.closeTo(row.time_taken, 6),
        startedAt: moment(row.start_time).getTime(),
        stack: expect.any(String),
      })),
    );
    const different = new Set(queries.map(({ traceback }) => traceback)).size;
    expect(new Set(read.map(({ stack }) => stack)).size).toBe(different);
    expect(new Set(read.map(({ stack }, index) => stack + queries[index].traceback)).size).toBe(different);
  });

  test("tracebacks, plans and owners by id", async () => {
    const { id, queries: own } = requestTo("/api/cookbooks/");
    const wanted = [...idsOf(own), 2 ** 40];
    expect(await store.tracebacks(wanted)).toEqual(new Map(own.map((row) => [row.id, row.traceback])));
    expect(await store.plans(wanted)).toEqual(new Map(own.map((row) => [row.id, row.analysis])));
    expect(await store.requestIdOf("query", own[0].id)).toBe(id);
    expect(await store.requestIdOf("query", 2 ** 40)).toBeNull();
  });

  test("endpoints", async () => {
    const endpoints = await store.endpoints({});
    const finished = requests.filter((row) => row.time_taken !== null);
    expect(sum(endpoints.map(({ timesMs }) => timesMs.length))).toBe(finished.length);
    for (const { method, view, path, lastPath, timesMs, ...totals } of endpoints) {
      const own = finished.filter(
        (row) => row.method === method && (view ? row.view_name === view : row.path === path),
      );
      expect(sum(timesMs)).toBeCloseTo(sum(own.map((row) => row.time_taken)), 6);
      expect(own.map((row) => row.path)).toContain(lastPath);
      expect(totals).toEqual({
        errors: own.filter((row) => row.response?.status_code >= 500).length,
        queryCount: sum(own.map((row) => row.queries.length)),
        dbMs: expect.closeTo(sum(own.map((row) => row.dbMs)), 6),
        slowestId: own.toSorted((a, b) => b.time_taken - a.time_taken)[0].id,
      });
    }
  });

  test("a loop is one group of queries, under the key that its queries have", async () => {
    const {
      id,
      queries: [first, ...loop],
    } = requestTo("/cookbooks/editors/");
    const times = loop.map((row) => row.time_taken);
    expect(await store.queryGroups({ idPrefix: id })).toMatchObject([
      { id: first.id, count: 1 },
      {
        id: loop[0].id,
        text: loop[0].query,
        stack: (await store.queries(id))[1].stack,
        count: loop.length,
        totalMs: expect.closeTo(sum(times), 6),
        maxMs: expect.closeTo(Math.max(...times), 6),
      },
    ]);
    expect(sum((await store.queryGroups({})).map(({ count }) => count))).toBe(queries.length);
  });

  test("finished requests, in the order they ended", async () => {
    const all = await store.finished(null);
    expect(idsOf(all)).toEqual(idsOf(requests.filter((row) => row.time_taken !== null)).reverse());
    expect(Math.floor(all[0].endedAt)).toBe(moment(requests.at(-1).end_time).getTime());
    expect(await store.finished(new Date(all.at(-3).endedAt))).toEqual(all.slice(-3));
  });

  test("messages and sizes", async () => {
    const { id, response, ...row } = requests.find((each) => each.query_params && each.response?.raw_body);
    const head = { queryParams: row.query_params, responseHeaders: response.encoded_headers, hasResponseBody: true };
    expect(await store.messages(id, false)).toEqual({ ...head, body: null, rawBody: null, responseRawBody: null });
    expect(await store.messages(id, true)).toEqual({
      ...head,
      body: row.body,
      rawBody: row.raw_body,
      responseRawBody: response.raw_body,
    });
    const responseBytes = (response.raw_body.length / 4) * 3;
    expect(await store.responseBytes(id)).toBe(responseBytes);
    expect(await store.exchanges([id, "gone"])).toEqual(
      new Map([[id, { queryParams: row.query_params, responseBytes }]]),
    );
    expect(await store.messages("gone", true)).toBeNull();
  });

  test("profiles", async () => {
    const profiled = requests.find(({ pyprofile }) => pyprofile);
    expect(await store.pythonProfile(profiled.id)).toBe(profiled.pyprofile);
    const [block] = await rows(db(), "SELECT * FROM silk_profile ORDER BY start_time");
    const links = await rows(
      db(),
      `SELECT * FROM silk_profile_queries WHERE profile_id = ${block.id} ORDER BY sqlquery_id`,
    );
    expect((await store.profileBlocks(block.request_id))[0]).toEqual({
      id: block.id,
      name: block.name,
      file: block.file_path,
      line: block.line_num,
      function: block.func_name,
      ms: expect.closeTo(block.time_taken, 6),
      raised: false,
      queryIds: links.map((link) => link.sqlquery_id),
    });
    expect(await store.requestIdOf("profile", block.id)).toBe(block.request_id);
  });

  test("the catalog", async () => {
    const catalog = await store.catalog(["gallery_sample", "recipes_recipe_tags", "auth_user", 'no`such"table']);
    expect([...catalog.keys()].sort()).toEqual(["auth_user", "gallery_sample", "recipes_recipe_tags"]);
    const columnsOf = (table) => Object.fromEntries(catalog.get(table).columns.map((column) => [column.name, column]));
    const families = {
      name: "text",
      body: "text",
      small: "integer",
      big: "integer",
      ratio: "decimal",
      amount: "decimal",
    };
    Object.assign(families, {
      flag: "boolean",
      day: "date",
      clock: "time",
      moment: "timestamp",
      blob: "binary",
      data: "json",
    });
    families.uid = engine === "sqlite" ? "text" : "uuid";
    const sample = columnsOf("gallery_sample");
    expect(Object.fromEntries(Object.keys(families).map((name) => [name, sample[name].family]))).toEqual(families);
    expect(sample).toMatchObject({
      id: { primary: true, unique: true, nullable: false, generated: false, references: null },
      shelf_id: { primary: false, unique: false, nullable: true, references: "gallery_shelf" },
    });
    expect(columnsOf("auth_user").username.unique).toBe(true);
    expect(columnsOf("recipes_recipe_tags").recipe_id).toMatchObject({ unique: false, references: "recipes_recipe" });
    expect(catalog.get("gallery_sample")).toMatchObject({
      stored: true,
      rows: (await rows(db(), "SELECT id FROM gallery_sample")).length,
    });
  });

  test("indexes and statistics", async () => {
    const tuning = await store.tuning(["recipes_recipe_tags", "traffic_pageview", "gone"]);
    expect(tuning.has("gone")).toBe(false);
    const indexes = tuning
      .get("recipes_recipe_tags")
      .indexes.map(({ keys, enforces }) => [keys.map((key) => key.definition).join(), enforces]);
    expect(indexes).toEqual(
      expect.arrayContaining([
        ["id", true],
        ["recipe_id,tag_id", true],
        ["tag_id", false],
      ]),
    );
    const [truth] = await rows(db(), "SELECT count(*) AS id, count(DISTINCT visitor) AS visitor FROM traffic_pageview");
    for (const [column, distinct] of Object.entries(truth)) {
      const found = tuning.get("traffic_pageview").statistics.get(column);
      expect(found.nullShare).toBe(0);
      expect(Math.abs(Math.log10(found.distinct / Number(distinct)))).toBeLessThan(1);
    }
  });

  test("a live plan has the form of a stored one, and a failure costs only itself", async () => {
    expect(await store.explain("SELECT nothing_here FROM recipes_cook", false)).toEqual({
      plan: null,
      failure: expect.stringContaining("nothing_here"),
    });
    const { query, analysis } = requestTo("/cookbooks/editors/").queries[1];
    const withoutNumbers = (plan) => plan.replace(/[\d.]+/g, "0");
    expect(withoutNumbers((await store.explain(query, false)).plan)).toBe(withoutNumbers(analysis));
    const measured = {
      postgres: /actual time/,
      mysql: /^1 SIMPLE recipes_cook .* 100\.0 /,
      sqlite: /^SQLite cannot measure/,
    };
    const { plan, failure } = await store.explain(query, true);
    expect(plan ?? failure).toMatch(measured[engine]);
  });

  if (scratch) commandContract({ engine, db, rows, scratch });
}

function commandContract({ engine, db, rows, scratch }) {
  const inspect = (...args) => runCli([...args, "--db", db()], { cwd: appDirectory });

  describe("commands", () => {
    test("investigate finds both loops, and fix patches them", async () => {
      const { findings } = JSON.parse((await inspect("/api/cookbooks/", "--json")).stdout);
      expect(findings.map(({ rule, count, fix }) => `${rule} ${count} ${fix.kind} ${fix.argument}`).sort()).toEqual([
        "n-plus-one 16 prefetch_related recipes",
        "n-plus-one 16 select_related editor",
      ]);
      expect((await inspect("fix", "/api/cookbooks/")).stdout).toMatch(/^\+.*select_related\("editor"\)/m);
    });

    test.each([
      ["find cookbook editors", "/cookbooks/editors/"],
      ["endpoints", "/banquet/"],
      ["endpoints --by table", "recipes_cook"],
      ["breakdown /api/cookbooks/", "33 queries"],
      ["trace /cookbooks/editors/", "recipes/views/relations.py"],
      ["show /health/", "potluck-recorder"],
      ["profile /banquet/profiled/", "planning.py"],
      ["compare /cookbooks/editors/ /fixed/cookbooks/editors/", "17"],
    ])("%s", async (command, expected) => {
      expect(await inspect(...command.split(" "))).toMatchObject({
        status: 0,
        stdout: expect.stringContaining(expected),
      });
    });

    test("doctor", async () => {
      const { database } = JSON.parse((await inspect("doctor", "--json")).stdout);
      expect(database).toMatchObject({
        engine,
        appEngine: engine,
        serverVersion: expect.stringMatching(/^(PostgreSQL|SQLite|MariaDB) [\d.]+$/),
        migration: expect.stringMatching(/^00/),
        newestRequestAt: expect.stringMatching(/^\d{4}-.*T.*\.\d{3}Z$/),
        rowCounts: { silk_sqlquery: (await rows(db(), "SELECT id FROM silk_sqlquery")).length },
      });
    });
  });

  test("a request's bodies", async () => {
    const copy = await scratch();
    await rows(copy, "UPDATE silk_request SET body = 'parsed é', raw_body = 'raw 🐘'");
    const { store } = await openStore(isolated({ db: copy }));
    onTestFinished(() => store.close());
    const id = await store.requestIdOf("query", 1);
    expect(await store.messages(id, true)).toMatchObject({ body: "parsed é", rawBody: "raw 🐘" });
    expect(await store.messages(id, false)).toMatchObject({ body: null, rawBody: null });
  });

  test("an older Silk, missing times, and paths that differ only in case", async () => {
    const copy = await scratch();
    await rows(copy, "ALTER TABLE silk_sqlquery DROP COLUMN analysis");
    await rows(copy, "UPDATE silk_sqlquery SET time_taken = NULL, start_time = NULL");
    await rows(copy, "UPDATE silk_request SET path = '/PANS/', view_name = NULL WHERE path = '/notes/'");
    await rows(copy, "UPDATE silk_request SET view_name = NULL WHERE path = '/pans/'");
    const { store } = await openStore(isolated({ db: copy }));
    try {
      const [request, another] = await store.requests({ paths: ["/pans/"], sort: "db", limit: 5 });
      expect([request.dbMs, another]).toEqual([0, undefined]);
      const [query] = await store.queries(request.id);
      expect(query).toMatchObject({ ms: null, startedAt: null, text: expect.stringMatching(/^SELECT/) });
      expect([store.storesPlans, await store.plans([query.id])]).toEqual([false, new Map()]);
      expect(await store.paths()).toEqual(expect.arrayContaining(["/pans/", "/PANS/"]));
      expect(await store.endpoints({ pathContains: "/pans/" })).toHaveLength(2);
    } finally {
      await store.close();
    }
  });
}
