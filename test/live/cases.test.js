// Runs each case of fixtures/cases/ on live Django with Silk, and holds the report and any patch to its case.json.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fixturesDirectory } from "../../scripts/lib/paths.js";
import { startPostgres } from "../../scripts/lib/postgres.js";
import { preparePython } from "../../scripts/lib/python.js";
import { seedCase } from "./django/case-project.js";
import { everyCase, pythonPattern } from "./django/cases.js";
import { startForkServer } from "./django/fork-server.js";

const INSTALL_TIMEOUT = 600_000;

const forkServers = new Map();
let server;
function forksFor(stack = "cases") {
  const env = { DJANGO_SETTINGS_MODULE: "config.settings" };
  if (!forkServers.has(stack))
    forkServers.set(stack, startForkServer({ environment: preparePython(stack), directory: fixturesDirectory, env }));
  return forkServers.get(stack);
}
afterAll(async () => {
  for (const forks of forkServers.values()) forks.stop();
  await server?.stop();
});

for (const spec of everyCase()) {
  describe(`${spec.group}/${spec.app}`, () => {
    let seeded;
    beforeAll(async () => {
      const onPostgres = spec.engine === "postgres";
      if (onPostgres) server ??= await startPostgres();
      seeded = await seedCase(spec, forksFor(spec.stack), onPostgres ? server : undefined);
    }, INSTALL_TIMEOUT);
    afterAll(() => seeded?.remove());

    for (const request of spec.requests) {
      const { method = "GET", path, command = [] } = request;
      test([method, path, ...command].join(" "), () => replay(seeded.open(), request));
    }
  });
}

async function replay(project, request) {
  const { status = 200, fix = [], queries = Number.POSITIVE_INFINITY, again = [] } = request;
  const before = await project.request("before", request);
  expect(before.status, before.body.slice(0, 300)).toBe(status);

  const [fixed] = await Promise.all([
    project.inspect("before", ["fix", "last", ...fix]),
    expectOutput(project, request),
  ]);
  const patch = fixed.stdout;
  if (patch.trim() === "") {
    expect(before.queries, `queries, with no patch:\n${fixed.stderr}`).toBeLessThanOrEqual(queries);
    expect(again, "`again` needs a patch").toEqual([]);
    return;
  }

  project.apply(patch);
  for (const step of again) await expectOutput(project, step);
  const after = await project.request("after", request);
  for (const part of ["status", "body", "rows"])
    expect.soft(after[part], `the ${part} after\n${patch}`).toEqual(before[part]);
  expect(after.queries, `queries after\n${patch}`).toBeLessThanOrEqual(Math.min(queries, before.queries));
}

async function expectOutput(project, { command = ["investigate"], says = [], never = [] }) {
  const { status, stdout, stderr } = await project.inspect("before", [...command, "last"]);
  const output = stdout + stderr;
  expect.soft(status, output).toBe(0);
  for (const pattern of says) expect.soft(output).toMatch(pythonPattern(pattern));
  for (const pattern of never) expect.soft(output).not.toMatch(pythonPattern(pattern));
}
