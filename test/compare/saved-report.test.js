import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson } from "../support/run.js";
import { forget, replay } from "./support.js";

// Written by release 0.1.0. Never write it again: every later release must open it as it is.
const FIRST_FORMAT = fileURLToPath(new URL("saved/0.1.0.json", import.meta.url));
const LOOP = "/cookbooks/editors/";
const folder = mkdtempSync(join(tmpdir(), "silk-inspect-saved-"));
const saved = readFileSync(FIRST_FORMAT, "utf8");

let database;
let before;
let unfixed;
let fixed;
beforeAll(async () => {
  database = await scratchDatabase("main");
  before = await replay(database, LOOP, { at: -1 });
  unfixed = await replay(database, LOOP, { at: 0 });
  fixed = await replay(database, "/fixed/cookbooks/editors/", { at: 1, path: LOOP });
  await forget(database, JSON.parse(saved).request.id);
});
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function file(content) {
  const path = join(folder, `${files++}.json`);
  writeFileSync(path, content);
  return path;
}
const edited = (edit) => {
  const report = JSON.parse(saved);
  edit(report);
  return JSON.stringify(report);
};
const compare = (...args) => inspectJson(["compare", ...args], { database });

describe("a saved report whose request Silk has deleted", () => {
  test("has the fingerprints and findings that the same code has now", async () => {
    const { shapes, unchangedShapes, findings } = await compare(FIRST_FORMAT, unfixed);
    expect(shapes.filter(({ change }) => change !== "changed")).toEqual([]);
    expect(shapes.length + unchangedShapes).toBe(2);
    expect(findings).toMatchObject({ gone: [], new: [], remaining: [{ rule: "n-plus-one" }] });
  });

  test.each([
    ["as it was written", saved],
    [
      "as PowerShell 5 redirects it",
      Buffer.from(`\ufeff${saved.replaceAll("…", "ΓÇª").replaceAll("\n", "\r\n")}`, "utf16le"),
    ],
    ["with stderr in it", `Using postgres://localhost/potluck\n${saved}`],
    ["with fields of a later release", edited((report) => Object.assign(report, { more: [1] }))],
  ])("is compared with the newest request %s", async (_, content) => {
    expect(await compare(file(content))).toMatchObject({
      status: 0,
      after: { id: fixed },
      verdict: { outcome: "better" },
      findings: { gone: [{ rule: "n-plus-one" }] },
      notes: expect.arrayContaining([expect.stringContaining("Silk no longer has")]),
    });
  });

  test("does not call a shape new if the report was capped", async () => {
    const capped = edited(({ shapes }) => Object.assign(shapes, { shown: shapes.shown.slice(0, 1), omitted: 1 }));
    const { shapes, notes } = await compare(file(capped));
    expect(shapes.map(({ change }) => change)).toEqual(["gone", "unknown"]);
    expect(notes.join()).toContain("leaves out 1 shape");
  });

  test("is printed with the verdict first, and its text stays text", async () => {
    const hostile = edited(({ findings }) => Object.assign(findings[0], { message: "N+1\x1b[2J" }));
    const { stdout } = await inspect(["compare", file(hostile)], { database });
    expect(stdout).toMatch(/^Better +GET \/cookbooks\/editors\//);
    expect(stdout).toMatch(/^gone +N\+1/m);
    expect(stdout).not.toContain("\x1b");
  });

  test("can be written by this release", async () => {
    const { stdout } = await inspect([before, "--json"], { database });
    await forget(database, before);
    expect(await compare(file(stdout))).toMatchObject({ before: { id: before }, verdict: { outcome: "better" } });
  });
});

test.each([
  ["is empty", ""],
  ["is not JSON", "GET /cookbooks/editors/  200"],
  ["is cut short", saved.slice(0, 200)],
  ["has no schemaVersion", "null"],
  ["holds the error", '{"schemaVersion":1,"error":{"code":"not-found"}}'],
  ["has no request", '{"schemaVersion":1,"requests":[]}'],
  ["later release", edited((report) => Object.assign(report, { schemaVersion: 2 }))],
  ["request.startedAt is not", edited(({ request }) => Object.assign(request, { startedAt: "soon" }))],
  ["shapes.shown[0].count is not", edited(({ shapes }) => Object.assign(shapes.shown[0], { count: "12" }))],
])("a bad file is told: %s", async (cause, content) => {
  expect(await compare(file(content))).toMatchObject({ status: 2, error: { message: expect.stringContaining(cause) } });
});

test("a file that is not there is not taken for a request", async () => {
  expect(await compare("before.json")).toMatchObject({
    status: 2,
    error: { message: "There is no file before.json." },
  });
});
