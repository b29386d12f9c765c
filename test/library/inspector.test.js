import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { appDirectory, databaseUrl, sqliteFile } from "../support/recording.js";
import { inspect, requestTo } from "../support/run.js";
import { schemaErrors } from "../support/schema.js";

const { createInspector, InspectError } = createRequire(import.meta.url)("silk-inspect");

const PATH = "/api/cookbooks/";
const { id, queries } = requestTo(PATH);
const inspector = (options) => createInspector({ db: databaseUrl(), source: appDirectory, ...options });
const eachGroup = {
  name: "each-group",
  check: ({ groups }) => groups.map(({ queryIds }) => ({ message: "Seen", advice: "Look.", queryIds })),
};
const own = ({ findings }) => findings.filter(({ rule }) => rule === eachGroup.name);

test.each([
  ["find", [{ path: PATH, status: 200, limit: 2 }], ["--path", PATH, "--status", "200", "--limit", "2"]],
  ["investigate", [PATH], [PATH]],
  ["queries", [PATH, { offset: 3 }], [PATH, "--offset", "3"]],
  ["explain", [queries[1].id, { live: true }], [String(queries[1].id), "--live"]],
  ["trace", [queries[1].id], [String(queries[1].id)]],
  ["fix", [PATH], [PATH]],
  ["compare", [id, "/fixed/notes/"], [id, "/fixed/notes/"]],
  ["endpoints", [{ by: "table" }], ["--by", "table"]],
  ["check", [{ path: PATH, maxQueries: 5 }], ["--path", PATH, "--max-queries", "5"]],
])("%s gives what the command prints as JSON", async (name, input, args) => {
  expect(await inspector()[name](...input)).toEqual(JSON.parse((await inspect([name, ...args, "--json"])).stdout));
});

test("a failure is an InspectError", async () => {
  const error = await inspector()
    .investigate("/no/such/path/")
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InspectError);
  expect(error.code).toBe("not-found");
});

test.each([
  ["postgres", databaseUrl],
  ["sqlite", sqliteFile],
])("a rule sees every query once, on %s", async (engine, db) => {
  let seen;
  const spy = {
    name: "spy",
    check: (evidence) => {
      seen = structuredClone(evidence);
      return [];
    },
  };
  const { request } = await inspector({ db: db(), rules: [spy] }).investigate(PATH);
  expect(seen).toMatchObject({ engine, request });
  expect(seen.groups.flatMap(({ queryIds }) => queryIds)).toHaveLength(request.queryCount);
  const loop = seen.groups.find(({ queryIds }) => queryIds.length > 3);
  expect(loop.tables[0].name).toMatch(/^recipes_/);
  expect(loop.plan).toContain(loop.tables[0].name);
  expect(loop.frames.some(({ kind }) => kind === "framework")).toBe(true);
});

test("a rule sees no secret", async () => {
  const [secret] = requestTo("/api/whoami/").queries.find(({ template }) => template.includes('"key" = ')).params;
  let seen;
  const spy = {
    name: "spy",
    check: (evidence) => {
      seen = JSON.stringify(evidence);
      return [];
    },
  };
  await inspector({ rules: [spy] }).investigate("/api/whoami/");
  expect(seen).toContain("authtoken_token");
  expect(seen).not.toContain(secret);
});

test("a rule's findings are whole findings, fail the check, and are compared", async () => {
  const silk = inspector({ rules: [eachGroup], all: true });
  const report = await silk.investigate("/fixed/notes/");
  expect(schemaErrors(report, "InvestigateReport")).toBeNull();
  expect(own(report)[0]).toMatchObject({
    severity: "medium",
    location: { file: expect.any(String) },
    fix: { summary: "Look." },
  });
  expect((await inspector().check({ path: "/fixed/notes/" })).passed).toBe(true);
  expect(await silk.check({ path: "/fixed/notes/" })).toMatchObject({
    passed: false,
    findings: own(report).map(() => ({ rule: "each-group" })),
  });
  expect(own({ findings: (await silk.compare(id, "/fixed/notes/")).findings.new })).not.toEqual([]);
});

test.each([
  ["throws", () => JSON.parse("{"), "JSON"],
  ["is async", () => Promise.reject(new Error("late")), "synchronously"],
  ["returns nothing", () => {}, "array of findings"],
  ["names another request's query", () => [{ message: "m", advice: "a", queryIds: [-1] }], "no query -1"],
  ["gives an unknown severity", () => [{ message: "m", advice: "a", severity: "dire" }], "severity must"],
  ["spoils its evidence", ({ groups }) => groups.splice(0).forEach(undefined), "not a function"],
])("a rule that %s costs only itself", async (_, check, reason) => {
  const sound = await inspector({ rules: [eachGroup] }).investigate(PATH);
  const report = await inspector({ rules: [{ name: "broken", check }, eachGroup] }).investigate(PATH);
  expect(own(sound)).not.toEqual([]);
  expect(report).toEqual({
    ...sound,
    notes: [expect.stringMatching(`^The rule broken failed on 1 request: .*${reason}`)],
  });
});

test("a malformed rule, or one with a taken name, is refused at once", () => {
  for (const rules of [[{ name: "x" }], [eachGroup, eachGroup], [{ ...eachGroup, name: "n-plus-one" }]])
    expect(() => inspector({ rules })).toThrow(InspectError);
});
