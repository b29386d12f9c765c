// Runs everything over a poisoned recording. Nothing changes, no secret shows, and text stays text.

import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startServer } from "../mcp/support.js";
import { runCli } from "../support/cli.js";
import { appDirectory } from "../support/recording.js";
import { commandLines } from "./command-lines.js";
import { EDITED_FILE, MARKER, poison, poisonSource, SECRETS, SHORT } from "./poison.js";
import { folderSnapshot } from "./snapshots.js";
import { expectNoSecret, expectText } from "./stays-text.js";
import { toolCalls } from "./tool-calls.js";

/**
 * `prepare(script)` runs the script on a copy of `recording`, and resolves to `{ flags, env, dump }`: how the CLI
 * reaches that copy, and a function that describes all of it. `values` are for `--schema` and `--app-db`.
 */
export async function sweep({ recording, values, prepare }) {
  const { script, before, after, profiled, queryIds } = poison(recording);
  const scratch = mkdtempSync(join(tmpdir(), "silk-inspect-sweep-"));
  const [cwd, config, baseline] = ["app", "config.yaml", "baseline.json"].map((name) => join(scratch, name));
  const git = (args, input) =>
    execFileSync("git", args, { cwd, input, env: { PATH: process.env.PATH, HOME: scratch } });
  const state = async () => ({ database: await route.dump(), source: folderSnapshot(cwd) });
  let route;
  let untouched;
  let hostileFormats;

  function run(args) {
    // `watch` runs until it is stopped.
    const onStart = (child) => args[0] === "watch" && child.stdout.once("data", () => child.kill("SIGINT"));
    return runCli([...args, ...route.flags], { cwd, env: route.env, onStart });
  }

  beforeAll(async () => {
    cpSync(appDirectory, cwd, { recursive: true });
    git(["init", "--quiet"]);
    git(["add", "."]);
    git(["-c", "user.name=a", "-c", "user.email=a@shop.test", "commit", "--quiet", "--message=start"]);
    writeFileSync(join(cwd, EDITED_FILE), poisonSource(readFileSync(join(cwd, EDITED_FILE), "utf8")));
    // The same bytes with a new time, which tempts git to rewrite its index.
    writeFileSync(join(cwd, "manage.py"), readFileSync(join(cwd, "manage.py")));
    writeFileSync(config, "version: 1\nbudget: { queries: 1 }\n");
    route = await prepare(script);
    untouched = await state();
    hostileFormats = new Set();
    writeFileSync(baseline, (await run(["check", "--print-baseline", "--path", "banquet"])).stdout);
  });
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));

  const lines = await commandLines({
    ...values,
    "--config": config,
    "--baseline": baseline,
    "--dir": join(scratch, "skills"),
    "<request>": [[after], [profiled]],
    "<request|query>": [[after], [queryIds[2]]],
    "<before>": [[before], [after, before]],
    "<words>": [["reset", `/reset/MQ/${SECRETS.inPath}/`, SHORT]],
  });
  const needed = { watch: ["--since", "2001-01-01"], install: ["--dir", join(scratch, "skills")] };
  const reports = lines
    .filter(({ name }) => name !== "mcp")
    .map((line) => ({ ...line, args: [...line.args, ...(needed[line.name] ?? needed[line.args[1]] ?? [])] }));

  test.concurrent.each(reports.map((line, index) => [index, line.name, line.format, line]))(
    "%i: %s as %s",
    async (_, name, format, { args }) => {
      const output = await run(args);
      expect(name === "check" ? [0, 1] : [0], `${args.join(" ")}\n${output.stderr}`).toContain(output.status);
      expectNoSecret(output.stdout + output.stderr);
      // The skill is the package's own Markdown.
      if (name !== "skill") expectText(format, output);
      if (output.stdout.replaceAll("\\", "").includes(MARKER)) hostileFormats.add(format);
    },
  );

  test("every format that quotes the recording was given the hostile text", () => {
    const quoting = reports.map(({ format }) => format).filter((format) => format !== "server-timing");
    expect(hostileFormats).toEqual(new Set(quoting));
  });

  test.concurrent.each(queryIds.flatMap((id) => ["--live", "--analyze"].map((flag) => [id, flag])))(
    "query %s is planned or refused with %s",
    async (id, flag) => {
      const output = await run(["explain", id, flag, "--debug"]);
      expect(output.status === 0 || /was not (?:run|planned)/.test(output.stderr), output.stderr).toBe(true);
      expectNoSecret(output.stdout + output.stderr);
      expectText("text", output);
    },
  );

  test("every MCP tool", async () => {
    const { tools, call } = await startServer({ db: null, cwd, env: route.env, flags: [...route.flags, "--analyze"] });
    const inputs = {
      request: [after],
      before: [before],
      query: queryIds.map(Number),
      words: [SHORT],
      path: [SHORT],
      view: [SHORT],
    };
    const answered = new Set();
    for (const [name, input] of toolCalls(tools, inputs)) {
      const { data, text, isError } = await call(name, input);
      expectNoSecret(text + JSON.stringify(data));
      expectText("text", { stdout: text });
      if (!isError) answered.add(name);
    }
    expect([...answered]).toEqual(tools.map(({ name }) => name));
  }, 120_000);

  test("the patch stops short of a secret, and applies", async () => {
    const { stdout } = await run(["fix", after]);
    expect(stdout).toContain('+    cookbooks = Cookbook.objects.select_related("editor")');
    git(["apply", "--check"], stdout);
  });

  test("--reveal shows every secret, and still only as text", async () => {
    const commands = [["show", "--body"], ["queries"], ["trace", "--all"], ["explain", "--analyze"]];
    const outputs = await Promise.all(commands.map((words) => run([...words, after, "--reveal"])));
    for (const output of outputs) expectText("text", output);
    // A piped patch has the bytes of the user's own lines, whatever they are.
    outputs.push(await run(["fix", after, "--reveal"]));
    const shown = outputs.map(({ stdout }) => stdout).join();
    expect(Object.values(SECRETS).filter((secret) => !shown.includes(secret))).toEqual([]);
  });

  test("afterwards the database and the source are the same", async () => {
    expect(Object.keys(untouched.source)).toContain(EDITED_FILE);
    expect(JSON.stringify(untouched.database)).toMatch(/silk_request|db\.sqlite3/);
    expect(await state()).toEqual(untouched);
  });
}
