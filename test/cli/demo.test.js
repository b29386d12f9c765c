import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rootDirectory } from "../../scripts/lib/paths.js";
import { folderWith } from "../connect/support.js";
import { runCli } from "../support/cli.js";

test("--demo works from the packed files, and writes nothing", async () => {
  const folder = folderWith();
  const installed = join(folder, "node_modules", "silk-inspect");
  mkdirSync(installed, { recursive: true });
  // Not `npm pack`, which would build anew under the other tests.
  const tarball = execFileSync("tar", ["-c", "package.json", "bin", "dist"], {
    cwd: rootDirectory,
    maxBuffer: 2 ** 28,
  });
  execFileSync("tar", ["-x"], { cwd: installed, input: tarball });
  symlinkSync(join(rootDirectory, "node_modules", "libsql"), join(folder, "node_modules", "libsql"));
  const stamps = () =>
    readdirSync(installed, { recursive: true }).map((name) => [name, statSync(join(installed, name)).mtimeMs]);
  const before = stamps();
  const demo = (...args) => runCli([...args, "--demo"], { program: join(installed, "bin", "silk-inspect.js") });

  expect((await demo()).stdout).toMatch(/N\+1: Cookbook.editor .*select_related\("editor"\)/s);
  expect((await demo("fix", "last")).stdout).toMatch(/^--- a\/recipes\/api.py/);
  for (const command of [
    "doctor",
    "endpoints",
    "profile /banquet/profiled/",
    "compare /api/cookbooks/ /api/fixed/cookbooks/",
  ]) {
    expect(await demo(...command.split(" "))).toMatchObject({ status: 0 });
  }
  expect(stamps()).toEqual(before);
});

test("the next step that --demo suggests runs as printed, and patches nothing", async () => {
  const [, next] = /^next +silk-inspect (.*)$/m.exec((await runCli(["--demo", "/api/cookbooks/"])).stdout);
  expect((await runCli(next.split(" "))).stdout).toMatch(/^--- a\/recipes\/api.py/);
});

test("--demo goes with no other database", async () => {
  expect(await runCli(["last", "--demo", "--db", "other.db"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--db"),
  });
});
