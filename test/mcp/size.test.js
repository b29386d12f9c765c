// `call` itself fails on any answer over the limit.
import { expect, test } from "vitest";
import { copyOfApp } from "../support/app-copy.js";
import { databaseUrl, query, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson, requestTo } from "../support/run.js";
import { startServer } from "./support.js";

const PATH = "/api/cookbooks/";
const { id, queries } = requestTo(PATH);
const ACTS_ON_A_TERMINAL = /(?!\n)[\p{Cc}\u202a-\u202e]/u;

test("a request of 20,000 queries in 20 loops is paged", async () => {
  const database = await scratchDatabase("main");
  await query(
    database,
    `INSERT INTO silk_sqlquery (id, query, start_time, end_time, time_taken, traceback, request_id, identifier)
     SELECT 1000000 + n, format('SELECT "t%1$s"."id" FROM "t%1$s" WHERE "t%1$s"."id" = %2$s', n % 20, n),
       start_time, end_time, 0.1, traceback, request_id, -1
     FROM silk_sqlquery, generate_series(1, 20000) n WHERE id = $1`,
    [queries[1].id],
  );
  const { call, pages } = await startServer({ db: databaseUrl(database) });
  const whole = await inspectJson([id, "--all"], { database });
  expect(whole.request.queryCount).toBeGreaterThan(20_000);
  const findings = (await pages("investigate_request", { request: id })).flatMap((page) => page.findings);
  expect(findings.map(({ message }) => message)).toEqual(whole.findings.map(({ message }) => message));

  const compared = await pages("compare_requests", { before: id, after: "/fixed/notes/" });
  const { shapes } = await inspectJson(["compare", id, "/fixed/notes/", "--all"], { database });
  expect(compared.length).toBeGreaterThan(1);
  expect(compared.flatMap((page) => page.shapes)).toHaveLength(shapes.length);
  expect(compared.flatMap((page) => page.findings.gone)).toHaveLength(findings.length);

  expect((await call("list_queries", { request: id, offset: 19_000 })).text).toMatch(
    /repeat list_queries with \{"offset":190\d\d\}/,
  );
  expect((await call("get_patch", { request: id })).isError).toBe(false);
}, 180_000);

test("long and hostile text stays text, is marked where cut, and can be read whole", async () => {
  const database = await scratchDatabase("main");
  const hostile = "\x1b[31m\u202e😀 `silk-inspect find` --live \x7f\n\\".repeat(500);
  const recorded = `SELECT "t"."id" FROM "t" WHERE "t"."name" = ${hostile}`;
  const queryId = queries[1].id;
  const traceback = `  File "/app/${"😀".repeat(9000)}.py", line 1, in ${"f".repeat(30_000)}\n    ${"\x1b".repeat(9000)}\n`;
  await query(database, "UPDATE silk_sqlquery SET query = $1, analysis = $2 WHERE id = $3", [
    recorded,
    hostile,
    queryId,
  ]);
  await query(database, "UPDATE silk_sqlquery SET traceback = $1 WHERE request_id = $2", [traceback, id]);
  const name = "\x1b\u202e".repeat(90);
  await query(database, "UPDATE silk_request SET path = $1, view_name = $1 WHERE id = $2", [`/${name}`, id]);

  const { call, pages } = await startServer({ db: databaseUrl(database) });
  for (const [tool, input] of [
    ["find_requests", { sort: "queries", limit: 50 }],
    ["rank_endpoints", { by: "line", limit: 50 }],
    ["investigate_request", { request: id }],
    ["list_queries", { request: id }],
    ["inspect_query", { query: queryId }],
    ["inspect_query", { query: queryId, text: "plan" }],
    ["get_patch", { request: id }],
    ["compare_requests", { before: id, after: "/fixed/notes/" }],
  ]) {
    const { isError, text } = await call(tool, input);
    expect(isError, text).toBe(false);
    expect(text).not.toMatch(ACTS_ON_A_TERMINAL);
  }
  const { data } = await call("inspect_query", { query: queryId });
  expect(data).toMatchObject({ query: { runnable: null }, more: { text: expect.any(String) } });
  expect(data.cut).toContain("trace.location.function");
  const parts = (await pages("inspect_query", { query: queryId, text: "recorded" })).map(({ piece }) => piece.text);
  expect(parts.every((part) => part.isWellFormed())).toBe(true);
  expect(parts.join("")).toBe(recorded);
});

test("a long patch comes in marked pieces, never as `patch`", async () => {
  const { fix } = (await inspectJson([id])).findings[0];
  const lengthen = (text) =>
    text
      .split("\n")
      .map((line, index) => (index === fix.edit.line - 2 ? `${line}  # ${"é ".repeat(8000)}` : line))
      .join("\n");
  const cwd = copyOfApp({ [fix.edit.file]: lengthen });
  const { call, pages } = await startServer({ cwd });
  expect((await call("get_patch", { request: id })).text).toContain("Only part of the patch");
  const all = await pages("get_patch", { request: id });
  expect(all.length).toBeGreaterThan(2);
  expect(all.map(({ patch }) => patch)).toEqual(all.map(() => null));
  expect(all.map(({ piece }) => piece.text).join("")).toBe((await inspect(["fix", id], { cwd })).stdout);
});
