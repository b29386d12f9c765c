import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { copyOfApp } from "../support/app-copy.js";
import { expectedFindings, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson } from "../support/run.js";
import { repeatRequest, scratchFile, stored } from "./support.js";

const EDITORS = ["check", "--path-regex", "^/cookbooks/editors/$"];

test.each([
  [EDITORS, 1],
  [[...EDITORS, "--fail-on", "high"], 0],
  [[...EDITORS, "--fail-on", "never"], 0],
  [[...EDITORS, "--fail-on", "never", "--max-queries", "17", "--max-repeats", "16"], 0],
  [[...EDITORS, "--fail-on", "never", "--max-queries", "16"], 1],
  [[...EDITORS, "--fail-on", "never", "--max-repeats", "15"], 1],
  [[...EDITORS, "--fail-on", "never", "--max-ms", "0.5"], 1],
  [["check", "--path", "/fixed/", "--fail-on", "low"], 0],
  [["check", "--path", "/banquet/"], 0],
  [["check", "--path", "/banquet/", "--fail-on", "medium"], 1],
  [["check", "--path", "/nowhere/"], 2],
  [["check", "--path", "/exports/stuck/"], 2],
  [["find", "--format", "sarif"], 2],
])("%j exits %i", async (args, status) => {
  expect((await inspect(args)).status).toBe(status);
});

test("every labelled loop is among the causes", async () => {
  const { findings } = await inspectJson(["check", "--all"]);
  const places = findings.map(({ rule, location }) => `${rule} ${location?.file}:${location?.line}`);
  const loops = expectedFindings().flatMap((request) => request.loops.filter(({ optional }) => !optional));
  expect(places).toEqual(
    expect.arrayContaining(loops.map(({ rule, location }) => `${rule} ${location?.file}:${location?.line}`)),
  );
});

test("a cause is told once, with its worst request", async () => {
  const database = await scratchDatabase("main");
  const [before] = (await inspectJson(EDITORS, { database })).findings;
  await repeatRequest(database, "/cookbooks/editors/");
  const { findings } = await inspectJson(EDITORS, { database });
  expect(findings).toMatchObject([{ requestCount: 2 * before.requestCount, count: 16, fix: { argument: "editor" } }]);
  expect(findings[0].request.url).toContain(`/silk/request/${findings[0].request.id}/`);
});

test.each(["text", "json", "markdown"])("%s stays under 16 KB, and stderr has no progress", async (format) => {
  const { stdout, stderr } = await inspect(["check", "--format", format, "--max-queries", "1"]);
  expect(Buffer.byteLength(stdout)).toBeLessThan(16_000);
  expect(stdout).toMatch(/more causes|"omitted":[1-9]/);
  expect(stderr).not.toContain("\r");
});

test(".queryignore lets a check pass", async () => {
  const cwd = copyOfApp();
  writeFileSync(join(cwd, ".queryignore"), "recipes/views/*.py nplusone\n");
  expect(await inspectJson([...EDITORS, "--show-ignored"], { cwd })).toMatchObject({
    status: 0,
    findings: [],
    ignored: { count: 1, findings: [{ by: { line: 1 } }] },
  });
});

describe("the config", () => {
  const PAGES = ["check", "--path-regex", "^/cookbooks/(editors|kitchens|sizes)/"];
  const BREACHES = [
    { endpoint: "GET recipes:recipes.views.relations.cookbook_kitchens", measure: "queries", limit: 12, actual: 17 },
    { endpoint: "GET recipes:cookbook-editors", measure: "repeats", limit: 15, actual: 16 },
  ];

  test("of version 1 is read", async () => {
    const report = await inspectJson([...PAGES, "--config", stored("config-v1.yaml")]);
    expect(report).toMatchObject({ status: 1, failOn: "never", breaches: BREACHES });
    expect(report.notes).toEqual(["No checked request matches the budget of POST /cookbooks/kitchens/."]);
  });

  test("is found in the project, also as UTF-16, and a flag overrides its overall budget", async () => {
    const cwd = copyOfApp();
    const text = readFileSync(stored("config-v1.yaml"), "utf8").replaceAll("\n", "\r\n");
    writeFileSync(join(cwd, "silk-inspect.yaml"), `\ufeff${text}`, "utf16le");
    expect((await inspectJson([...PAGES, "--max-queries", "20"], { cwd })).breaches).toMatchObject([BREACHES[1]]);
  });

  test.each([
    ["budget:\n  querys: 3", "line 2: budget.querys is not a key"],
    ["endpoints:\n  /a/:\n    ms: 1.000", 'line 3: endpoints."/a/".ms must be a whole number'],
    ["endpoints: [a]", "line 1: endpoints must hold"],
    ["\nfail-on: error", "line 2: fail-on must be one of"],
    ["new: 1\nversion: 2", "line 2: version 2 needs a later release"],
    ["budget:\n\tms: 1", "line 2: not valid YAML"],
  ])("%j is refused", async (text, message) => {
    const { status, error } = await inspectJson(["check", "--config", scratchFile(text)]);
    expect([status, error.message]).toEqual([2, expect.stringContaining(message)]);
  });
});
