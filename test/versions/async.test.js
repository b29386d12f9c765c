// Async views, whose awaited queries have no line of the app in their tracebacks.
import { beforeAll, expect, test } from "vitest";
import { fix } from "../../src/reports/fix.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { nplus1 } from "../../src/reports/nplus1.ts";
import { trace } from "../../src/reports/trace.ts";
import { openContext } from "../support/context.js";
import { expectedFindings } from "../support/recording.js";

const at = (place) => (place ? `${place.file}:${place.line}` : null);
const AWAITED = expect.stringContaining("came from an await");

let context;
let withoutSource;
beforeAll(async () => {
  context = await openContext("asgi");
  withoutSource = await openContext("asgi", { source: null });
});

test.each(expectedFindings("asgi"))("$path has its loops, lookups and lines, and no more", async ({ path, loops }) => {
  const { findings } = await investigate(context, path);
  const summary = ({ rule, count, sql, location, fix }) => ({
    rule,
    count,
    sql,
    location: at(location),
    kind: fix.kind,
    argument: fix.argument,
    edit: at(fix.edit),
  });
  const wanted = loops.map(({ rule, count, table, location, fixKinds, argument, edit }) => ({
    rule,
    count,
    sql: expect.stringMatching(`(FROM|UPDATE) "${table}"`),
    location: at(location),
    kind: fixKinds[0],
    argument,
    edit: at(edit),
  }));
  // A new thread and connection for each request can make any of them slow.
  const found = findings.filter(({ rule }) => rule !== "python-heavy" && rule !== "slow-query").map(summary);
  expect(found).toHaveLength(wanted.length);
  expect(found).toEqual(expect.arrayContaining(wanted));
});

test.each(expectedFindings("asgi"))(
  "$path has the right lookup or none without the source",
  async ({ path, loops }) => {
    const { findings } = await investigate(withoutSource, path);
    for (const { fix } of findings) expect([null, ...loops.map(({ argument }) => argument)]).toContain(fix.argument);
    expect(findings.length).toBeGreaterThanOrEqual(loops.length);
  },
);

test("an awaited loop says why it has no line", async () => {
  const { findings, notes } = await investigate(context, "/kiosk/editors/");
  const { evidence } = findings.find(({ rule }) => rule === "n-plus-one");
  expect(evidence).toContainEqual({ kind: "frame", text: expect.stringMatching(/awaited.*kiosk\.views\.editors/) });
  expect(notes).toContainEqual(AWAITED);
  expect((await trace(context, "/kiosk/editors/")).traces[0]).toMatchObject({ location: null, via: "async" });
});

test("awaits on three lines share a stack, and are called neither a loop nor batches", async () => {
  const { patterns, notes } = await nplus1(context, "/kiosk/jury/");
  expect(patterns).toMatchObject([{ count: 3, verdict: "awaited" }]);
  expect(notes).toContainEqual(AWAITED);
});

test.each(["/api/credits/", "/cookbooks/catalogue/", "/kiosk/loop-in-thread/"])(
  "%s runs in a thread, and is not taken for an await",
  async (path) => expect((await investigate(context, path)).notes).not.toContainEqual(AWAITED),
);

test.each([
  ["/kiosk/tags/", 'async for recipe in Recipe.objects.prefetch_related("tags")[:10]:'],
  ["/kiosk/thread-per-row/", 'cooks = Cook.objects.select_related("kitchen")'],
  ["/kiosk/getattr-per-row/", 'async for cookbook in Cookbook.objects.select_related("editor").aiterator():'],
])("%s is patched", async (path, line) => {
  expect((await fix(context, path)).patch).toContain(`\n+    ${line}\n`);
});
