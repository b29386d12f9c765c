import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { appDirectory } from "../support/recording.js";
import { inspect, inspectJson } from "../support/run.js";
import { scratchFolder } from "./support.js";

const CHECK = ["check", "--path-regex", "^/(cookbooks/(editors|shelf)|cooks/signatures|api/credits)/$"];

/** The fixture app, committed in a subfolder of a repository. */
function repository() {
  const top = scratchFolder();
  const cwd = join(top, "backend");
  cpSync(appDirectory, cwd, { recursive: true });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], { cwd, stdio: "pipe" });
  const commit = () => [git("add", "."), git("commit", "-m", "Change")];
  git("init", "-b", "main", top);
  commit();
  const touch = (file) => appendFileSync(join(cwd, file), "\n");
  const paths = async (ref) =>
    (await inspectJson([...CHECK, "--changed-since", ref], { cwd })).findings.map(({ request }) => request.path).sort();
  return { top, cwd, git, commit, touch, paths };
}

test.each([
  ["recipes/models.py", ["/cooks/signatures/"]],
  ["recipes/views/relations.py", ["/cookbooks/editors/", "/cooks/signatures/"]],
  ["recipes/templates/recipes/shelf.html", ["/cookbooks/shelf/"]],
  ["recipes/urls.py", []],
])("a change to %s keeps %j", async (file, expected) => {
  const { touch, paths } = repository();
  touch(file);
  expect(await paths("HEAD")).toEqual(expected);
});

test("a file with only a new date has not changed, and git's index is not rewritten for it", async () => {
  const { top, cwd, paths } = repository();
  utimesSync(join(cwd, "recipes/models.py"), 1, 1);
  const index = readFileSync(join(top, ".git", "index"));
  expect(await paths("HEAD")).toEqual([]);
  expect(readFileSync(join(top, ".git", "index")).equals(index)).toBe(true);
});

test("untracked and renamed files count, and later commits of the ref do not", async () => {
  const { git, commit, touch, paths } = repository();
  git("mv", "recipes/api.py", "recipes/old_api.py");
  git("rm", "--cached", "recipes/views/pages.py");
  git("commit", "-m", "Before");
  git("branch", "feature");
  touch("recipes/models.py");
  git("commit", "-m", "Elsewhere", "recipes/models.py");
  git("checkout", "feature");
  git("mv", "recipes/old_api.py", "recipes/api.py");
  expect(await paths("main")).toEqual(["/api/credits/", "/cookbooks/shelf/"]);
  commit();
  expect(await paths("main")).toEqual(["/api/credits/", "/cookbooks/shelf/"]);
});

test("an annotation marks the changed file, from the top of the repository", async () => {
  const { cwd, touch } = repository();
  touch("recipes/templates/recipes/shelf.html");
  const { stdout } = await inspect([...CHECK, "--changed-since", "HEAD", "--format", "github"], { cwd });
  expect(stdout).toMatch(/^::error file=backend\/recipes\/templates\/recipes\/shelf\.html,line=\d+,/);
});

test("a bad ref, a shallow clone and a folder outside git are errors", async () => {
  const { top, cwd, git, commit, touch } = repository();
  touch("manage.py");
  commit();
  const clone = scratchFolder();
  git("clone", "--depth", "1", `file://${top}`, clone);
  for (const [ref, folder, message] of [
    ["nope", cwd, 'git knows no commit "nope".'],
    ["--help", cwd, "is not a git ref"],
    ["HEAD~1", join(clone, "backend"), "in this shallow clone"],
    ["HEAD", scratchFolder(), "not a git repository"],
  ]) {
    const { status, error } = await inspectJson(["check", `--changed-since=${ref}`], { cwd: folder });
    expect([status, error.message]).toEqual([2, expect.stringContaining(message)]);
  }
});
