import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { launcher } from "../scripts/lib/paths.js";
import { publishedSchema } from "../src/reports/schema/published.ts";
import { copyOfApp } from "./support/app-copy.js";
import { runCli } from "./support/cli.js";
import { appDirectory, databaseUrl, sqliteFile } from "./support/recording.js";
import { inspect, requestTo } from "./support/run.js";
import { published, schemaErrors } from "./support/schema.js";

const PATH = "/api/cookbooks/";
const { id, queries } = requestTo(PATH);
const queryId = String(queries[1].id);
const RUNS = [
  ["InvestigateReport", [PATH]],
  ["FindReport", ["find", "slow", "cookbooks"]],
  ["BreakdownReport", ["breakdown", PATH]],
  ["Nplus1Report", ["nplus1", PATH, "--all"]],
  ["SlowReport", ["slow", PATH]],
  ["QueriesReport", ["queries", PATH]],
  ["QueriesReport", ["queries", queryId]],
  ["ExplainReport", ["explain", PATH, "--analyze"]],
  ["TraceReport", ["trace", PATH]],
  ["ProfileReport", ["profile", "/banquet/profiled/"]],
  ["ShowReport", ["show", PATH, "--body", "--curl"]],
  ["FixReport", ["fix", PATH]],
  ["CompareReport", ["compare", id, "/fixed/notes/"]],
  ["EndpointsReport", ["endpoints"]],
  ["EndpointsReport", ["endpoints", "--by", "line"]],
  ["CheckReport", ["check", "--all", "--max-queries", "10"]],
  ["DoctorReport", ["doctor"]],
  ["SkillReport", ["skill"]],
  ["ErrorReport", ["/no/such/path/"]],
  ["ErrorReport", ["find", "--limit", "x"]],
];

function expectValid(stdout, name) {
  const report = JSON.parse(stdout);
  expect(schemaErrors(report, name)).toBeNull();
  expect(schemaErrors(report)).toBeNull();
  return report;
}

test("the file is what src/reports/schema gives; `npm run schema` writes it", () => {
  expect(published).toEqual(publishedSchema());
});

test.each(RUNS)("%s: %j", async (name, args) => {
  expectValid((await inspect([...args, "--json"])).stdout, name);
});

test("every command that prints a report is among these", async () => {
  const listed = [...(await runCli(["--help"])).stdout.split("Options:")[0].matchAll(/^ {2}(?!silk-)([a-z]\w+) /gm)];
  const covered = ["investigate", "watch", "mcp", ...RUNS.map(([, [command]]) => command)];
  expect(listed.length).toBeGreaterThan(15);
  expect(listed.map(([, name]) => name).filter((name) => !covered.includes(name))).toEqual([]);
});

test("on SQLite", async () => {
  for (const [name, args] of [
    ["DoctorReport", ["doctor"]],
    ["ExplainReport", ["explain", PATH]],
  ])
    expectValid((await runCli([...args, "--json", "--db", sqliteFile()], { cwd: appDirectory })).stdout, name);
});

test("doctor with no database", async () => {
  expect(expectValid((await runCli(["doctor", "--json"])).stdout, "DoctorReport").error.code).toBe("no-database");
});

test("skill install", async () => {
  expectValid((await runCli(["skill", "install", "--json"], { cwd: copyOfApp() })).stdout, "SkillInstallReport");
});

test("a line of watch", async () => {
  const args = [launcher, "watch", "--json", "--since", "2000-01-01", "--path", PATH, "--db", databaseUrl()];
  const child = spawn(process.execPath, args, { cwd: appDirectory, env: {} });
  onTestFinished(() => child.kill());
  const [line] = await once(createInterface(child.stdout), "line");
  expect(expectValid(line, "WatchLine").finding.rule).toBe("n-plus-one");
});

test("it allows a new field, and refuses a wrong one", async () => {
  const report = JSON.parse((await inspect([PATH, "--json"])).stdout);
  expect(schemaErrors({ ...report, later: 1, request: { ...report.request, later: 1 } })).toBeNull();
  expect(schemaErrors({ ...report, request: { ...report.request, id: 7 } })).not.toBeNull();
});
