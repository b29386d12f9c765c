// The package as users get it: packed or from git, installed outside the checkout, with no compiler on PATH.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { rootDirectory } from "../../scripts/lib/paths.js";
import { loadRecording, startPostgres } from "../../scripts/lib/postgres.js";
import { requireProgram } from "./support/programs.js";

const INSTALL_TIMEOUT_MS = 600_000;
const SHELL_TOOLS = ["sh", "env", "id", "chown", "basename", "dirname", "sed", "uname", "grep", "wc", "expr", "cat"];
const folder = mkdtempSync(join(tmpdir(), "silk-inspect-install-"));
const at = (...parts) => join(folder, ...parts);
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_(?:package|lifecycle|config_local)|^INIT_CWD$/i.test(name),
);
const env = { ...Object.fromEntries(inherited), PATH: at("path") };
const run = (program, args, cwd = folder) => execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

let server;
beforeAll(async () => {
  mkdirSync(at("path"));
  symlinkSync(process.execPath, at("path", "node"));
  for (const name of ["npm", "git", ...SHELL_TOOLS]) symlinkSync(requireProgram(name), at("path", name));
  run("git", ["clone", "--quiet", rootDirectory, at("repository")]);
  run("npm", ["ci"], at("repository"));
  server = await startPostgres();
  await loadRecording(server, "main");
}, INSTALL_TIMEOUT_MS);

test(
  "in a clone, `npm run demo` investigates, and `npm install -g .` installs",
  () => {
    expect(run("npm", ["run", "demo"], at("repository"))).toContain("N+1");
    run("npm", ["install", "--global", "--prefix", at("clone"), "."], at("repository"));
    expect(run(at("clone", "bin", "silk-inspect"), ["--demo"])).toContain("N+1");
  },
  INSTALL_TIMEOUT_MS,
);

afterAll(async () => {
  await server?.stop();
  rmSync(folder, { recursive: true });
});

function packed() {
  run("npm", ["pack", "--pack-destination", folder], at("repository"));
  return at(readdirSync(folder).find((name) => name.endsWith(".tgz")));
}

describe.each([
  ["a tarball", "tarball", () => [packed()]],
  ["a git URL", "git", () => ["--install-links", `git+file://${at("repository")}`]],
])("installed from %s", (_, prefix, source) => {
  const inspect = (...args) => run(at(prefix, "bin", "silk-inspect"), args);
  beforeAll(() => {
    run("npm", ["install", "--global", "--prefix", at(prefix), ...source()]);
  }, INSTALL_TIMEOUT_MS);

  test("it reads a database", () => {
    expect(inspect("/api/cookbooks/", "--db", server.url("main"))).toContain("N+1");
  });

  test("it runs the demo, patch and HTML included", () => {
    expect(inspect("--demo", "fix", "/api/cookbooks/")).toContain(
      '+    queryset = Cookbook.objects.select_related("editor")',
    );
    expect(inspect("--demo", "last", "--format", "html")).toMatch(/^<!doctype html>/i);
  });

  test("it holds only what runs", () => {
    const installed = at(prefix, "lib", "node_modules", "silk-inspect");
    expect(
      readdirSync(installed).filter((name) => ["src", "test", "fixtures", "scripts", "bench"].includes(name)),
    ).toEqual([]);
    expect(
      readdirSync(join(installed, "node_modules")).filter((name) => ["esbuild", "vitest", "commander"].includes(name)),
    ).toEqual([]);
  });
});

test(
  "a global install from git that npm would leave broken says how to make it",
  () => {
    const { status, stderr } = spawnSync(
      "npm",
      ["install", "--global", "--prefix", at("linked"), `git+file://${at("repository")}`],
      { cwd: folder, env, encoding: "utf8" },
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining("with --install-links")]);
  },
  INSTALL_TIMEOUT_MS,
);
