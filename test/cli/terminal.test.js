import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { launcher } from "../../scripts/lib/paths.js";
import { toTerminal } from "../../src/render/terminal.ts";
import { widthOf } from "../../src/render/terminal-text.ts";
import { endpointsView } from "../../src/render/views/endpoints.ts";
import { findView } from "../../src/render/views/find.ts";
import { investigateView } from "../../src/render/views/investigate.ts";
import { slowView } from "../../src/render/views/slow.ts";
import { endpoints } from "../../src/reports/endpoints.ts";
import { find } from "../../src/reports/find.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { slow } from "../../src/reports/slow.ts";
import { runCli } from "../support/cli.js";
import { openContext } from "../support/context.js";
import { databaseUrl } from "../support/recording.js";
import { inspect } from "../support/run.js";

const linesAt = async (width, document) =>
  (await toTerminal(document, { width, colour: false, pathOf: String })).trimEnd().split("\n");

describe.each([80, 160])("at %i columns", (width) => {
  test("no line is wider, and the first fix is on the first screen", async () => {
    const context = await openContext("main", { all: false, silkUrl: "http://localhost:8000/silk/" });
    const report = await linesAt(width, investigateView(await investigate(context, "/api/cookbooks/")));
    const others = [
      findView(await find(context, { pathContains: "search" })),
      endpointsView(await endpoints(context)),
      slowView(await slow(context, "/recipes/tags/")),
    ];
    const lines = [report, ...(await Promise.all(others.map((document) => linesAt(width, document))))].flat();
    expect(lines.filter((line) => widthOf(line) > width)).toEqual([]);
    expect(report.slice(0, 22).join("\n")).toMatch(/recipes\/api\.py:\d+ /);
  });
});

test("wide characters are aligned by the cells that they take", async () => {
  const table = {
    type: "table",
    columns: [{ title: "a" }, { title: "b" }],
    rows: [
      ["麻婆豆腐 🍜", "x"],
      ["plain", "x"],
    ],
  };
  expect(new Set((await linesAt(80, [table])).map(widthOf)).size).toBe(1);
});

test("colour is for terminals, and NO_COLOR wins", async () => {
  const coloured = async (env) => (await inspect(["find"], { env })).stdout.includes("\x1b[");
  expect([
    await coloured({}),
    await coloured({ FORCE_COLOR: "1" }),
    await coloured({ FORCE_COLOR: "1", NO_COLOR: "1" }),
  ]).toEqual([false, true, false]);
});

test("a closed pipe ends it quietly", () => {
  const script = `set -o pipefail; "$0" "$1" queries /gallery/text-equals/ --all --json --db "$2" 2>&1 > >(true) | cat`;
  const stderr = execFileSync("bash", ["-c", script, process.execPath, launcher, databaseUrl()], { encoding: "utf8" });
  expect(stderr).toMatch(/^Using [^\n]*\n$/);
});

test("help lists every command, each with an example, and a mistyped one gets a suggestion", async () => {
  const { stdout } = await runCli(["--help"]);
  const { createProgram } = await import("../../src/interfaces/cli/program.ts");
  for (const command of createProgram().commands) {
    expect(stdout).toMatch(new RegExp(`^ {2}${command.name()}\\b`, "m"));
    expect((await runCli([command.name(), "--help"])).stdout).toMatch(/Examples:\n {2}silk-inspect /);
  }
  expect((await runCli(["explian", "1"])).stderr).toContain("Did you mean explain?");
});
