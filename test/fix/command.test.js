import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { copyOfApp } from "../support/app-copy.js";
import { inspect, inspectJson, requestTo } from "../support/run.js";

const RELATIONS = "recipes/views/relations.py";

/** The file after `silk-inspect fix <path> | git apply` in `cwd`. */
async function patched(copy, path, file, cwd = copy) {
  const before = readFileSync(join(copy, file));
  const { stdout, status } = await inspect(["fix", path], { cwd });
  expect([status, readFileSync(join(copy, file))]).toEqual([0, before]);
  execFileSync("git", ["apply"], { cwd, input: stdout, stdio: "pipe" });
  return readFileSync(join(copy, file), "utf8");
}

describe("the patch", () => {
  test.each([
    ["recipes", "git apply"],
    ["helpdesk", "git -C .. apply"],
  ])("is suggested from %s/ with `%s`, which applies it", async (folder, apply) => {
    const cwd = join(copyOfApp(), folder);
    expect((await inspect(["/api/cookbooks/"], { cwd })).stdout).toContain(`| ${apply}\n`);
    const { stdout } = await inspect(["fix", "/api/cookbooks/"], { cwd });
    execFileSync("git", apply.split(" ").slice(1), { cwd, input: stdout, stdio: "pipe" });
    expect(readFileSync(join(cwd, "..", "recipes", "api.py"), "utf8")).toContain('.prefetch_related("recipes")');
  });

  test("merges several findings on one queryset, and says what it will do", async () => {
    const copy = copyOfApp();
    expect(await inspectJson(["fix", "/api/cookbooks/"], { cwd: copy })).toMatchObject({
      expectedQueries: 2,
      files: ["recipes/api.py"],
    });
    expect((await inspect(["fix", "/api/cookbooks/"], { cwd: copy })).stderr).toContain(
      `${requestTo("/api/cookbooks/").queries.length} queries become 2`,
    );
    expect(await patched(copy, "/api/cookbooks/", "recipes/api.py")).toContain(
      'class CookbookList(generics.ListAPIView):\n    queryset = Cookbook.objects.select_related("editor").prefetch_related("recipes")\n',
    );
  });

  test.each([
    [
      "/cookbooks/regions/",
      RELATIONS,
      '        .order_by("price")\n        .select_related("editor__kitchen__region")\n    )',
    ],
    ["/cookbooks/kitchens/", RELATIONS, 'Cookbook.objects.select_related("editor__kitchen")\n'],
    ["/recipes/tags/", RELATIONS, 'Recipe.objects.prefetch_related("tags")[:10]'],
    ["/recipes/timings/", RELATIONS, '.only("title", "minutes")'],
    ["/cookbooks/prefaces/", RELATIONS, "    teasers = []\n    for cookbook in Cookbook.objects.all():"],
    [
      "/recipes/",
      "recipes/views/pages.py",
      '    model = Recipe\n    queryset = Recipe.objects.select_related("cookbook").prefetch_related("tags")\n',
    ],
    ["/admin/recipes/cookbook/", "recipes/admin.py", '"editor_handle"]\n    list_select_related = ["editor"]\n'],
    ["/traffic/visitor/", "traffic/models.py", 'models.Index(fields=["visitor"], name='],
  ])("for %s", async (path, file, text) => {
    expect(await patched(copyOfApp(), path, file)).toContain(text);
  });

  test("keeps CRLF, a byte-order mark and a missing last line end", async () => {
    const windows = (text) => `\ufeff${text.trimEnd().replaceAll("\n", "\r\n")}`;
    const plain = await patched(copyOfApp(), "/recipes/", "recipes/views/pages.py");
    expect(await patched(copyOfApp({ "recipes/views/pages.py": windows }), "/recipes/", "recipes/views/pages.py")).toBe(
      windows(plain),
    );
  });

  test("applies from a folder of the project, inside a repository", async () => {
    const copy = copyOfApp();
    execFileSync("git", ["init", "--quiet"], { cwd: copy });
    expect(await patched(copy, "/cookbooks/editors/", RELATIONS, join(copy, "recipes"))).toContain(
      'cookbooks = Cookbook.objects.select_related("editor")\n    rows',
    );
  });
});

describe("there is a finding, no patch and the reason when", () => {
  const reason = async (copy, path = "/cookbooks/editors/") => {
    const { patch, findings, status } = await inspectJson(["fix", path], { cwd: copy });
    expect({ status, patch }).toEqual({ status: 0, patch: null });
    expect((await inspect(["fix", path], { cwd: copy })).stdout).toBe("");
    return findings[0].fix.whyNoPatch;
  };

  test("the source does not parse", async () => {
    expect(await reason(copyOfApp({ [RELATIONS]: (text) => `${text}\ndef broken(:\n` }))).toContain("does not parse");
  });

  test("the source is missing", async () => {
    const copy = copyOfApp();
    rmSync(join(copy, RELATIONS));
    expect(await reason(copy)).toContain("source was not found");
  });

  test("the lines have moved", async () => {
    expect(await reason(copyOfApp({ [RELATIONS]: (text) => `import os\n${text}` }))).toContain(
      "changed since the recording",
    );
  });

  test("the fix is already in the source", async () => {
    const copy = copyOfApp();
    await patched(copy, "/api/cookbooks/", "recipes/api.py");
    expect(await reason(copy, "/api/cookbooks/")).toContain("already loads");
  });

  test("the queryset is now of another model", async () => {
    const change = (text) =>
      text.replace("    cookbooks = Cookbook.objects.all()", "    cookbooks = Recipe.objects.all()");
    expect(await reason(copyOfApp({ [RELATIONS]: change }))).toContain("does not show which queryset");
  });

  test.each([
    ["/courses/tree/", "recursive"],
    ["/recipes/praise/", "the loop itself"],
    ["/ingredients/restock/", "signals"],
  ])("%s needs more than a lookup", async (path, cause) => {
    expect(await reason(copyOfApp(), path)).toContain(cause);
  });
});
