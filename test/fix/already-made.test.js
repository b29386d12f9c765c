// The cases in fixtures/cases/ cover the loops. These findings need a large Postgres recording.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { copyOfApp } from "../support/app-copy.js";
import { inspect, inspectJson } from "../support/run.js";

test.each([
  ["/helpdesk/columns/article-titles/", "Article.objects", "body"],
  ["/helpdesk/columns/bookmark-titles/", "Bookmark.objects", "article__body"],
])("%s is not told to defer a column that it now defers", async (path, manager, field) => {
  const change = (text) => text.replace(manager, `${manager}.defer("${field}")`);
  const cwd = copyOfApp({ "helpdesk/views/columns.py": change });
  const { findings } = await inspectJson([path], { cwd, database: "rules" });
  expect(findings.find(({ rule }) => rule === "fat-select").fix).toMatchObject({
    summary: expect.stringContaining("has changed since the recording"),
    snippet: null,
    whyNoPatch: `the source already leaves out ${field}`,
  });
});

test("an index that the model declares only wants its migration", async () => {
  const cwd = copyOfApp();
  execFileSync("git", ["apply"], { cwd, input: (await inspect(["fix", "/traffic/visitor/"], { cwd })).stdout });
  const { findings } = await inspectJson(["/traffic/visitor/"], { cwd });
  expect(findings.find(({ rule }) => rule === "missing-index").fix).toMatchObject({
    summary: expect.stringMatching(/^Run makemigrations/),
    snippet: null,
    patchable: false,
  });
});
