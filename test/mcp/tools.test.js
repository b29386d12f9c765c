import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyOfApp } from "../support/app-copy.js";
import { expectedFindings, sqliteFile } from "../support/recording.js";
import { inspect, inspectJson, requestTo } from "../support/run.js";
import { nextCall, startServer } from "./support.js";

const PATH = "/api/cookbooks/";
const COMMAND_LINE = /silk-inspect (?!profile)|--(?:all|limit|offset|live|show-ignored)\b/;

test("lists read-only tools with both schemas", async () => {
  const { tools } = await startServer();
  expect(tools.map(({ name }) => name)).toEqual([
    "find_requests",
    "investigate_request",
    "get_call_tree",
    "list_queries",
    "inspect_query",
    "get_patch",
    "compare_requests",
    "rank_endpoints",
  ]);
  for (const { annotations, inputSchema, outputSchema } of tools) {
    expect(annotations.readOnlyHint).toBe(true);
    expect(inputSchema.additionalProperties).toBe(false);
    expect(outputSchema.required).toContain("more");
  }
});

test("`next` leads from words to a patch that applies, and the next call reads the changed source", async () => {
  const cwd = copyOfApp();
  const { call } = await startServer({ cwd });
  const found = await call("find_requests", { words: "the cookbooks api is slow", path: PATH, method: "get" });
  const investigated = await call(...nextCall(found.data));
  const { id } = investigated.data.request;
  expect(investigated.data.findings).toEqual((await inspectJson([id])).findings);
  const patched = await call(...nextCall(investigated.data));
  expect(patched.data.patch).toBe((await inspect(["fix", id])).stdout);
  expect(patched.blocks[1]).toBe(patched.data.patch);
  execFileSync("git", ["apply"], { cwd, input: patched.data.patch });
  expect((await call("get_patch", { request: id })).data.patch).toBeNull();

  const [name, input] = nextCall(patched.data);
  const compared = await call(name, { ...input, after: "/fixed/notes/" });
  expect(compared.data.verdict).toEqual((await inspectJson(["compare", id, "/fixed/notes/"])).verdict);
});

test("one query comes with its SQL, plan and stack", async () => {
  const { id } = requestTo(PATH).queries[1];
  const { call } = await startServer();
  const { data, text } = await call("inspect_query", { query: id, plan: "live" });
  expect(data.query).toEqual((await inspectJson(["queries", String(id)])).queries[0]);
  expect(data.trace).toEqual((await inspectJson(["trace", String(id)])).traces[0]);
  expect(data.plan.source).toBe("live");
  expect(text).toContain(data.query.runnable);
  expect(text).toContain(data.plan.plan.split("\n")[0]);
});

test("no answer on a labelled request names a command where a tool would do", async () => {
  const { call } = await startServer();
  for (const { path } of expectedFindings()) {
    const { data, text } = await call("investigate_request", { request: path });
    expect(text + JSON.stringify(data)).not.toMatch(COMMAND_LINE);
    if (data.next) expect((await call(...nextCall(data))).text).not.toMatch(COMMAND_LINE);
  }
}, 180_000);

test("pages add up to what --all gives", async () => {
  const { pages } = await startServer();
  const joined = async (name, input, field) => (await pages(name, input)).flatMap((page) => page[field]);
  expect(await joined("find_requests", { limit: 50 }, "requests")).toEqual(
    (await inspectJson(["find", "--all"])).requests,
  );
  expect(await joined("rank_endpoints", { limit: 50 }, "endpoints")).toEqual(
    (await inspectJson(["endpoints", "--all"])).endpoints,
  );
  expect(await joined("rank_endpoints", { by: "table" }, "hotspots")).toHaveLength(
    (await inspectJson(["endpoints", "--by", "table", "--all"])).hotspots.length,
  );
  expect((await joined("list_queries", { request: PATH }, "queries")).map(({ id }) => id)).toEqual(
    (await inspectJson(["queries", PATH, "--all"])).queries.map(({ id }) => id),
  );
});

test("an error is a result that says what to do", async () => {
  const { call, client } = await startServer();
  for (const [name, input, advice] of [
    ["investigate_request", { request: "/no/such/path/" }, "search with find_requests"],
    ["investigate_request", { request: "SELECT 1" }, "find_requests"],
    ["investigate_request", { request: PATH, db: "other" }, "it takes request, offset"],
    ["investigate_request", { request: PATH, offset: 99 }, "Start at offset 0"],
    ["investigate_request", { request: PATH, ["k".repeat(50_000)]: 1 }, "it takes"],
    ["inspect_query", { query: 999_999_999 }, "find_requests lists"],
    ["find_requests", { since: "soon" }, "usage: since soon is not a time.\nnext  Write 15m"],
    ["find_requests", { status: "bad" }, "such as 5xx"],
  ]) {
    const { isError, text } = await call(name, input);
    expect({ isError, text }).toEqual({ isError: true, text: expect.stringContaining(advice) });
    expect(text).not.toMatch(COMMAND_LINE);
  }
  await expect(client.callTool({ name: "run_sql" })).rejects.toThrow("There are find_requests");
});

test("compare_requests reads no file", async () => {
  const cwd = copyOfApp();
  writeFileSync(join(cwd, "before.json"), (await inspect([PATH, "--json"])).stdout);
  const { call } = await startServer({ cwd });
  const { isError } = await call("compare_requests", { before: join(cwd, "before.json"), after: "/fixed/notes/" });
  expect(isError).toBe(true);
});

test("analyze and secrets need the server's flags", async () => {
  const { id, params } = requestTo("/api/whoami/").queries.find(({ template }) => template.includes('"key" = '));
  const [plain, trusted] = [await startServer(), await startServer({ flags: ["--analyze", "--reveal"] })];
  const plans = ({ tools }) => tools.find(({ name }) => name === "inspect_query").inputSchema.properties.plan.enum;
  expect([plans(plain), plans(trusted)]).toEqual([
    ["stored", "live"],
    ["stored", "live", "analyze"],
  ]);
  expect((await plain.call("inspect_query", { query: id, plan: "analyze" })).text).toContain("started with --analyze");
  for (const input of [
    {},
    { plan: "live" },
    { text: "recorded" },
    { text: "runnable" },
    { text: "plan" },
    { reveal: true },
  ])
    expect(JSON.stringify(await plain.call("inspect_query", { query: id, ...input }))).not.toContain(params[0]);
  const { data } = await trusted.call("inspect_query", { query: id, plan: "analyze" });
  expect(data.query.runnable).toContain(params[0]);
  expect(data.plan.plan).toContain("actual time");
});

test("honours .queryignore as it is at each call", async () => {
  const cwd = copyOfApp();
  const { call } = await startServer({ cwd });
  const { findings } = (await call("investigate_request", { request: PATH })).data;
  writeFileSync(join(cwd, ".queryignore"), "sql:*\nnonsense\n");
  const { data, text } = await call("investigate_request", { request: PATH });
  expect(data).toMatchObject({ findings: [], ignored: { count: findings.length } });
  expect(text).toMatch(/suppressed by \.queryignore.*1 line of \.queryignore not understood/s);
});

test("reads SQLite", async () => {
  const { call } = await startServer({ db: sqliteFile() });
  expect((await call("investigate_request", { request: PATH })).data.findings[0].rule).toBe("n-plus-one");
});
