import { beforeAll, describe, expect, test } from "vitest";
import { addRequest, HUGE } from "../support/huge-requests.js";
import { databaseUrl, scratchDatabase } from "../support/recording.js";
import { inspect, inspectJson } from "../support/run.js";

const WIDE_PATH = `/${"料".repeat(180)}/`;
const LONG = "料理*\u0085".repeat(3000);

let database;
const add = (...args) => addRequest(databaseUrl(database), ...args);
beforeAll(async () => {
  database = await scratchDatabase("analyzed");
});

describe("a request of long names, paths and lines", () => {
  beforeAll(async () => {
    const headers = Object.fromEntries(Array.from({ length: 200 }, (_, n) => [`x-${n}`, LONG.slice(0, 500)]));
    const rows = Array.from({ length: 40 }, (_, n) => `  3  0.5  0.1  0.9  0.3 /app/${LONG}.py:${n}(${LONG})`);
    const extras = { headers, body: LONG, profile: `9 function calls in 9.000 seconds\n${rows.join("\n")}` };
    for (let n = 0; n < 25; n++) await add(`${WIDE_PATH}${n}`, []);
    await add("/before/", HUGE["long-names"](2997), extras);
    await add(WIDE_PATH, HUGE["long-names"](3000), extras);
  });

  test.each([
    ...["investigate", "breakdown", "nplus1", "slow", "queries", "explain", "trace", "profile", "show", "fix"].map(
      (command) => `${command} last`,
    ),
    ...["find", "endpoints", "endpoints --by query", "endpoints --by line", "check", "compare /before/ last"],
  ])("`%s` stays within 16 KB", async (command) => {
    for (const format of ["text", "markdown", "json"]) {
      const { stdout, stderr, status } = await inspect([...command.split(" "), "--format", format], { database });
      expect(status, stderr).toBeLessThan(2);
      expect(Buffer.byteLength(stdout), format).toBeLessThanOrEqual(16_000);
      expect(Buffer.byteLength(stderr), format).toBeLessThanOrEqual(16_384);
    }
  });

  test("says what it cut, and --all cuts nothing", async () => {
    const note = /Shortened to fit in 16 KB: \w+/;
    expect((await inspect(["trace", "last"], { database })).stdout).toMatch(note);
    const [cut, whole] = await Promise.all([[], ["--all"]].map((all) => inspectJson(["last", ...all], { database })));
    expect(cut.notes.at(-1)).toMatch(note);
    expect(cut.findings.length + cut.omitted).toBe(whole.findings.length);
    expect(whole.findings.find(({ location }) => location).location.file).not.toContain("…");
  });
});

// At these sizes, time that grows by the square would outlast the test.
test.each([
  ["word", 1_000_000, "LIMIT ?"],
  ["in-texts", 30_000, "IN (?, …)"],
  ["or-chain", 2000, "WHERE title = ?"],
  ["bulk-update", 2000, "THEN ? ELSE NULL END"],
  ["frames", 3000, "LIMIT ?"],
  ["loops", 300, "LIMIT ?"],
])("%s of %i is read", async (kind, size, shape) => {
  const { status, shapes, notes } = await inspectJson([await add(`/${kind}/`, HUGE[kind](size))], { database });
  expect({ status, notes }).toEqual({ status: 0, notes: [] });
  expect(shapes.shown[0].sql).toContain(shape);
});

test.each([
  ["word", 8_000_001],
  ["nesting", 5000],
])("%s of %i costs only that query's detail", async (kind, size) => {
  const id = await add(`/${kind}/`, [...HUGE[kind](size), ...HUGE.loops(1)]);
  const { findings, notes } = await inspectJson([id], { database });
  expect(notes).toEqual([expect.stringMatching(/^1 query could not be split/)]);
  expect(findings.map(({ rule }) => rule)).toContain("n-plus-one");
});
