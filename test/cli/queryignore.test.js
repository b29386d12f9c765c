import { mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseIgnore } from "../../src/reports/ignore/parse.ts";
import { judge, openToJudge } from "../../src/reports/judge.ts";
import { copyOfApp } from "../support/app-copy.js";
import { openContext } from "../support/context.js";
import { inspect, inspectJson } from "../support/run.js";

const context = await openContext();
const left = async (path, line) => {
  const ignore = parseIgnore(line, ".queryignore");
  expect(ignore.problems).toEqual([]);
  return (await judge(await openToJudge(context, path), ignore, false)).findings.filter(
    ({ rule }) => rule === "n-plus-one",
  );
};
const [{ location }] = await left("/cookbooks/editors/", "");

function appIgnoring(content) {
  const cwd = copyOfApp();
  writeFileSync(join(cwd, ".queryignore"), content);
  return cwd;
}

describe("a line of .queryignore", () => {
  test.each([
    "recipes/views/relations.py nplusone",
    "recipes/views/*.py\tn-plus-one  # until the rewrite",
    "recipes/**/*.py *",
    "recipes/* nplusone",
    "recipes/ nplusone",
    '"./recipes/views/relations.py" nplusone',
    "recipes\\views\\relations.py nplusone",
    "* nplusone",
    "file: *views/relations.py",
    "file:/app/recipes/*",
    "file: recipes/v[a-j]ews/relation?.py",
    `callsite: /app/${location.file}:${location.line}`,
    `callsite:${location.file}:${location.line}`,
    "ignore: n_plus_one:recipes/views",
    "ignore:n_plus_one:relations.py:a note",
    'sql: SELECT %FROM "recipes_%" WHERE',
    'sql: "id" = %s',
  ])("suppresses: %s", async (line) => {
    expect(await left("/cookbooks/editors/", line)).toEqual([]);
  });

  test.each([
    "recipes/views/relations.py duplicate",
    "recipes/views/relations.py drf_serializer",
    "recipes/*.py nplusone",
    "*/relations.py nplusone",
    "# recipes/* *",
    "file: relations.py",
    `callsite: ${location.file}:${location.line}0`,
    "ignore: duplicate_query:recipes",
    "sql: %auth_user%",
    "sql: select %from",
  ])("does not suppress: %s", async (line) => {
    expect(await left("/cookbooks/editors/", line)).not.toEqual([]);
  });

  test.each(["*/serializers.py drf_serializer", "recipes/api.py nplusone"])(
    "reaches a loop that has no frame of the app: %s",
    async (line) => {
      expect(await left("/api/cookbooks/", "")).not.toEqual([]);
      expect(await left("/api/cookbooks/", line)).toEqual([]);
    },
  );
});

test("lines that are not understood are told by number, and the rest apply", async () => {
  const lines = [
    "# old",
    "views.py",
    "views.py n+1",
    "path: x",
    "callsite: a.py",
    "sql:",
    "file: [z-a]",
    "recipes/* *",
  ];
  const cwd = appIgnoring(Buffer.from(`\ufeff${lines.join("\r\n")}`, "utf16le"));
  const { stdout, stderr, status } = await inspect(["/cookbooks/editors/"], { cwd });
  expect(stderr.match(/(?<=\.queryignore, line )\d+/g)).toEqual(["2", "3", "4", "5", "6", "7"]);
  expect(stdout).toContain("suppressed by .queryignore; --show-ignored");
  expect(status).toBe(0);
});

test("--show-ignored names the line, and fix leaves the finding out of its patch", async () => {
  const cwd = appIgnoring("\nrecipes/* nplusone\n");
  const { ignored } = await inspectJson(["/cookbooks/editors/", "--show-ignored"], { cwd });
  expect(ignored.findings[0]).toMatchObject({ location, by: { file: ".queryignore", line: 2 } });
  expect((await inspect(["fix", "/cookbooks/editors/"])).stdout).toContain("+++ ");
  const fixed = await inspect(["fix", "/cookbooks/editors/", "--show-ignored"], { cwd });
  expect(fixed.stdout).toBe("");
  expect(fixed.stderr).toContain("by .queryignore:2  recipes/* nplusone");
});

test("one beside a manage.py below the root has paths from there", async () => {
  const root = appIgnoring("recipes/views/*.py nplusone\n");
  const names = readdirSync(root);
  mkdirSync(join(root, "backend"));
  for (const name of names) renameSync(join(root, name), join(root, "backend", name));
  const { ignored } = await inspectJson(["/cookbooks/editors/", "--show-ignored", "--source", root]);
  expect(ignored.findings[0].by.file).toBe("backend/.queryignore");
});
