import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { copyOfApp } from "../support/app-copy.js";
import { query, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson } from "../support/run.js";
import { queriesOf, repeatRequest, scratchFile, stored } from "./support.js";

const PATH = "/cookbooks/editors/";
const EDITORS = ["check", "--path", PATH, "--max-queries", "3"];

async function baselineOf(args, options) {
  const { stdout, status } = await inspect([...args, "--print-baseline"], options);
  expect(status).toBe(0);
  return ["--baseline", scratchFile(stdout)];
}

test("a baseline holds every cause, however many", async () => {
  const args = ["check", "--fail-on", "low", "--max-queries", "3"];
  const report = await inspectJson([...args, ...(await baselineOf(args))]);
  expect(report).toMatchObject({ status: 0, findings: [], breaches: [], totals: { gone: 0 } });
  expect(report.totals.known).toBeGreaterThan(100);
});

test("one of version 1 still excuses its findings, as a PowerShell redirect saves it", async () => {
  const text = readFileSync(stored("baseline-v1.json"), "utf8");
  const file = scratchFile(Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"));
  const paths = "^/(cookbooks/editors|api/cookbooks|ingredients/restock)/$";
  const report = await inspectJson([
    "check",
    "--path-regex",
    paths,
    "--max-queries",
    "20",
    "--baseline",
    file,
    "--all",
  ]);
  expect(report).toMatchObject({ status: 0, totals: { known: 5 } });
  for (const { fingerprint } of report.findings) expect(text).toContain(fingerprint);
});

test("more rows, moved lines, a new field and a renamed function are not new", async () => {
  const database = await scratchDatabase("main");
  await query(
    database,
    `DELETE FROM silk_sqlquery WHERE id IN (SELECT id FROM silk_sqlquery WHERE ${queriesOf(PATH)} ORDER BY id OFFSET 5);
     UPDATE silk_sqlquery SET
       query = replace(query, ' FROM "recipes_cook" ', ', "recipes_cook"."old" FROM "recipes_cook" '),
       traceback = regexp_replace(traceback, 'line (\\d+), in cookbook_editors', 'line 1\\1, in editors')
     WHERE ${queriesOf(PATH)}`,
  );
  const cwd = copyOfApp({
    "recipes/views/relations.py": (text) => "\n".repeat(100) + text.replace("def cookbook_editors", "def editors"),
  });
  const baseline = await baselineOf(EDITORS, { database, cwd });
  expect(readFileSync(baseline[1], "utf8")).toContain('"function":"editors"');
  expect(await inspectJson([...EDITORS, ...baseline])).toMatchObject({ status: 0, totals: { known: 2 } });
});

test("the same query from another view is new", async () => {
  const baseline = await baselineOf(EDITORS);
  const report = await inspectJson(["check", "--path-regex", "^/(cookbooks/editors|api/cookbooks)/$", ...baseline]);
  expect(report).toMatchObject({ status: 1, totals: { known: 1, failingFindings: 2 } });
  expect(report.findings.map(({ baseline: { state } }) => state)).toEqual(["new", "new"]);
});

test("a cause that reaches another endpoint is worse", async () => {
  const args = ["check", "--path", "/pans/"];
  const baseline = await baselineOf(args);
  const database = await scratchDatabase("main");
  await repeatRequest(database, "/pans/", "view_name = 'other'");
  expect(await inspectJson([...args, ...baseline], { database })).toMatchObject({
    status: 1,
    findings: [{ baseline: { state: "worse", reason: "it now also slows GET other" } }],
  });
});

test("a broken budget with one more distinct query is worse", async () => {
  const database = await scratchDatabase("main");
  await query(
    database,
    `DELETE FROM silk_sqlquery WHERE id = (SELECT min(id) FROM silk_sqlquery WHERE ${queriesOf(PATH)})`,
  );
  const report = await inspectJson([...EDITORS, ...(await baselineOf(EDITORS, { database }))]);
  expect(report).toMatchObject({ status: 1, breaches: [{ baseline: { state: "worse" } }] });
});

test.each([
  ["", "it is empty"],
  ['{"baselineVersion": 1, "find', "cut short"],
  ['{\n<<<<<<< HEAD\n"a": 1}', "line 2 starts a merge conflict"],
  ['{"schemaVersion": 1}', "the output of --json"],
  ['{"baselineVersion": 2}', "a later release"],
  ['{"baselineVersion": 1, "findings": [null]}', "findings[0].fingerprint is not a hash"],
])("%j is refused", async (text, message) => {
  const { status, error } = await inspectJson(["check", "--baseline", scratchFile(text)]);
  expect([status, error.message]).toEqual([2, expect.stringContaining(message)]);
});

test("a loop with more queries in each turn is worse", async () => {
  const args = ["check", "--path", "/ingredients/restock/"];
  const database = await scratchDatabase("main");
  // Each save() now writes a parent table first, as with model inheritance.
  await query(
    database,
    `CREATE TEMP TABLE q AS SELECT * FROM silk_sqlquery WHERE ${queriesOf("/ingredients/restock/")} AND query LIKE 'UPDATE%';
     UPDATE silk_sqlquery SET query = replace(query, 'recipes_ingredient', 'recipes_good') WHERE id IN (SELECT id FROM q);
     UPDATE q SET id = id + 100000;
     INSERT INTO silk_sqlquery SELECT * FROM q`,
  );
  expect(await inspectJson([...args, ...(await baselineOf(args))], { database })).toMatchObject({
    status: 1,
    findings: [{ baseline: { state: "worse", reason: expect.stringContaining("a turn, up from 1") } }],
  });
});
