import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { runCli } from "../support/cli.js";
import { appDirectory, databaseUrl, oracle } from "../support/recording.js";
import { inspect, inspectJson, requestTo } from "../support/run.js";

const { id, queries } = requestTo("/cookbooks/editors/");
const loopIds = queries.slice(1).map((query) => query.id);

test("a pasted Silk URL alone gives the report, with the database found in the environment", async () => {
  const url = `http://localhost:8000/silk/request/${id}/`;
  const { status, stdout, stderr } = await runCli([`${url}sql/`], {
    cwd: join(appDirectory, "recipes"),
    env: { DATABASE_URL: databaseUrl() },
  });
  expect(status).toBe(0);
  expect(stderr).toMatch(/^Using postgres:\/\/postgres@127\.0\.0\.1:\d+\/main \(from DATABASE_URL\)\n$/);
  expect(stdout.split("\n").slice(0, 4)).toEqual([
    expect.stringMatching(/^GET \/cookbooks\/editors\/ {2}200 /),
    url,
    "",
    expect.stringMatching(/^1\. N\+1/),
  ]);
  expect(stdout).toContain(" views/relations.py:13 in cookbook_editors");
  expect(stdout).toContain("select_related");
});

test.each([
  "investigate",
  "breakdown",
  "nplus1",
  "n-plus-one",
  "slow",
  "queries",
  "explain",
  "trace",
  "find",
  "doctor",
])("%s prints text, JSON and Markdown", async (command) => {
  const args = ["find", "doctor"].includes(command) ? [command] : [command, id];
  const [text, json, markdown] = await Promise.all([
    inspect(args),
    inspectJson(args),
    inspect([...args, "--format", "markdown"]),
  ]);
  expect([text.status, json.status, markdown.status]).toEqual([0, 0, 0]);
  expect(json.schemaVersion).toBe(1);
  expect(text.stdout).not.toMatch(/undefined|NaN|\[object|\p{Cc}(?<!\n)/u);
  expect(markdown.stdout).toMatch(/^(?:# |\| )/m);
});

test("the JSON of investigate has the contract's fields", async () => {
  const { request, findings } = await inspectJson([id]);
  expect(request).toEqual({
    id,
    method: "GET",
    path: "/cookbooks/editors/",
    view: expect.any(String),
    status: 200,
    startedAt: expect.stringMatching(/^\d{4}-.*Z$/),
    totalMs: expect.any(Number),
    dbMs: expect.any(Number),
    queryCount: queries.length,
    url: expect.stringContaining(`/request/${id}/`),
  });
  expect(findings).toMatchObject([
    {
      rule: "n-plus-one",
      severity: "medium",
      count: loopIds.length,
      queryIds: loopIds,
      sql: expect.stringContaining('"recipes_cook"."id" = ? LIMIT ?'),
      location: { file: "recipes/views/relations.py", line: 13, function: "cookbook_editors" },
      fix: { kind: "select_related" },
    },
  ]);
});

test("breakdown accounts for every query, by table and by line", async () => {
  const { time, byTable, byLine } = await inspectJson(["breakdown", id]);
  expect(byTable.map(({ table, count }) => [table, count]).sort()).toEqual([
    ["recipes_cook", loopIds.length],
    ["recipes_cookbook", 1],
  ]);
  expect(byLine.map(({ location }) => location.line).sort()).toEqual([12, 13]);
  expect(time.dbMs + time.restMs).toBeCloseTo(time.totalMs, 1);
  expect((await inspect(["breakdown", id])).stdout).toMatch(/Silk formats a stack[\s\S]*INSERTs/);
});

test("slow selects by count, by time and by deviation", async () => {
  const path = "/gallery/text-equals/";
  const { queries: all, meanMs, deviationMs } = await inspectJson(["slow", path, "--all"]);
  const ids = async (...flags) => (await inspectJson(["slow", path, ...flags])).queries.map((query) => query.id);
  const over = (ms) => all.filter((query) => query.ms > ms).map((query) => query.id);
  expect(all.map(({ ms }) => ms)).toEqual(all.map(({ ms }) => ms).sort((a, b) => b - a));
  expect(await ids("--top", "2")).toEqual([all[0].id, all[1].id]);
  expect(await ids("--all", "--min-ms", String(all[3].ms - 0.0001))).toEqual(over(all[3].ms - 0.0001));
  expect(await ids("--all", "--sigma", "1")).toEqual(over(meanMs + deviationMs));
});

test("lists are capped, and --all lifts the caps", async () => {
  const path = "/gallery/text-equals/";
  const total = requestTo(path).queries.length;
  const [capped, rest, whole, finding] = await Promise.all([
    inspectJson(["queries", path]),
    inspectJson(["queries", path, "--offset", "50"]),
    inspectJson(["queries", path, "--all"]),
    inspectJson([path]),
  ]);
  expect(capped.omitted).toBeGreaterThan(0);
  expect(capped.queries.length + capped.omitted).toBe(total);
  expect(rest.queries).toEqual(whole.queries.slice(50));
  expect(finding.findings[0]).toMatchObject({ count: total, queryIds: expect.objectContaining({ length: 20 }) });
});

test("queries shows one query as recorded, runnable and taken apart", async () => {
  const truth = requestTo("/ingredients/stock/").queries.find(({ params }) => params[0].includes("'"));
  const {
    queries: [query],
    structure,
  } = await inspectJson(["queries", String(truth.id)]);
  expect(query.runnable).toBe(truth.executed);
  expect(query.recorded).toContain(`= ${truth.params[0]} LIMIT`);
  expect(structure.predicates).toMatchObject([{ table: "recipes_ingredient", column: "name", operator: "=" }]);
});

test("doctor reports the schema level, the rows and the newest request", async () => {
  const { database, attempts } = await inspectJson(["doctor"]);
  expect(database).toMatchObject({
    schemaLevel: "Silk 4.2 or newer",
    rowCounts: { silk_request: oracle().requests.length },
  });
  expect(attempts).toMatchObject([{ outcome: "used" }]);
  expect((await inspect(["doctor"], { database: "legacy" })).stdout).toMatch(
    /Silk 4\.0 or 4\.1[\s\S]*newest +\d+ \w+ ago/,
  );
});

describe("trace", () => {
  const traceOf = async (...flags) => (await inspectJson(["trace", String(loopIds[0]), ...flags])).traces[0];

  test("folds the framework away and reads the culprit from the checkout", async () => {
    const { frames, source, warning } = await traceOf();
    expect(frames.filter((frame) => frame.file).map(({ file }) => file)).toEqual([
      "recipes/views/relations.py",
      "potluck/middleware.py",
    ]);
    expect(source.lines.find(({ number }) => number === 13).text).toContain("cookbook.editor.handle");
    expect(warning).toBeNull();
    expect((await traceOf("--all")).frames).toHaveLength(frames.reduce((sum, frame) => sum + (frame.folded ?? 1), 0));
  });

  test("--root makes an installed package's frames the app's", async () => {
    const serialized = String(requestTo("/api/cookbooks/").queries[1].id);
    expect((await inspectJson(["trace", serialized])).traces[0].location).toBeNull();
    expect((await inspectJson(["trace", serialized, "--root", "rest_framework"])).traces[0].location.file).toContain(
      "rest_framework/",
    );
  });

  test("warns when the local line has moved or changed, or the file is missing", async () => {
    const copy = mkdtempSync(join(tmpdir(), "silk-inspect-source-"));
    onTestFinished(() => rmSync(copy, { recursive: true }));
    expect((await traceOf("--source", copy)).warning).toContain("not in the local checkout");
    cpSync(appDirectory, copy, { recursive: true });
    const file = join(copy, "recipes/views/relations.py");
    writeFileSync(file, `import os\n${readFileSync(file, "utf8")}`);
    expect((await traceOf("--source", copy)).warning).toContain("line 13 is now line 14");
    writeFileSync(file, readFileSync(file, "utf8").replace("cookbook.editor.handle", "cookbook.editor_id"));
    expect((await traceOf("--source", copy)).warning).toContain("line 13 no longer matches");
  });
});
