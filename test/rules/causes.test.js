// What must hold of the causes and the call tree, on every request that Silk recorded of the fixture app.
import { describe, expect, test } from "vitest";
import { sumBy } from "../../src/common/collections.ts";
import { breakdown } from "../../src/reports/breakdown.ts";
import { check } from "../../src/reports/check.ts";
import { endpoints } from "../../src/reports/endpoints.ts";
import { investigate } from "../../src/reports/investigate.ts";
import { nplus1 } from "../../src/reports/nplus1.ts";
import { trace } from "../../src/reports/trace.ts";
import { openContext } from "../support/context.js";
import { query } from "../support/recording.js";

const REPEATS = ["lazy-loads", "loop", "repeated-call", "receiver"];
const headline = ({ kind, message, count, place }) => ({ kind, message, count, place });

describe.each([
  ["main", {}],
  ["main", { source: null }],
  ["patches", {}],
  ["rules", {}],
])("in %s %j", (recording, options) => {
  test("each finding is in one cause, and no query is counted for two loops", async () => {
    const context = await openContext(recording, options);
    let grouped = 0;
    for (const { id } of await query(recording, "SELECT id FROM silk_request WHERE path NOT LIKE '/gallery/%'")) {
      const { request, causes, findings } = await investigate(context, id);
      const listed = causes.flatMap((cause) => cause.findings).sort((a, b) => a - b);
      expect(listed, request.path).toEqual(findings.map((_, index) => index));
      const repeats = causes.filter(({ kind }) => REPEATS.includes(kind));
      expect(
        sumBy(repeats, ({ count }) => count),
        request.path,
      ).toBeLessThanOrEqual(request.queryCount);
      for (const { parts, count } of causes)
        expect(
          sumBy(parts, (part) => part.count),
          request.path,
        ).toBeLessThanOrEqual(count);
      grouped += causes.filter(({ findingCount }) => findingCount > 1).length;
    }
    expect(grouped).toBeGreaterThan(0);
  });
});

test("the lazy loads on one queryset are one edit with one count", async () => {
  const { causes } = await investigate(await openContext(), "/api/cookbooks/");
  expect(causes).toMatchObject([
    {
      kind: "lazy-loads",
      count: 32,
      findings: [0, 1],
      place: { file: "recipes/api.py", line: 11 },
      fix: {
        snippet: 'queryset = Cookbook.objects.select_related("editor").prefetch_related("recipes")',
        effect: "The request's 33 queries become 2",
        patchable: true,
      },
    },
  ]);
});

test("with no source, the loop of a serializer still makes them one cause", async () => {
  const { causes } = await investigate(await openContext("main", { source: null }), "/api/cookbooks/");
  expect(causes).toMatchObject([{ kind: "lazy-loads", count: 32, findings: [0, 1], lines: [{ role: "loop" }] }]);
});

test("endpoints and check speak of the causes that investigate gives", async () => {
  const context = await openContext();
  const filters = { pathContains: "/api/cookbooks/", methods: ["GET"] };
  const [cause] = (await investigate(context, "GET /api/cookbooks/")).causes;
  const ranked = (await endpoints(context, filters)).endpoints.find(({ path }) => path === "/api/cookbooks/");
  expect(headline(ranked.cause)).toEqual(headline(cause));
  const checked = await check(context, { filters });
  expect(checked.causes.map(headline)).toContainEqual(headline(cause));
  expect(checked.causes.flatMap(({ findings }) => findings).sort()).toEqual(checked.findings.map((_, index) => index));
  expect((await endpoints(context, { ...filters, causes: false })).endpoints[0].cause).toBeNull();
});

test("the closer looks name the serializer's field", async () => {
  const context = await openContext();
  const mention = { text: "CookbookSerializer.recipes, recipes/serializers.py:26", places: [expect.anything()] };
  const [repeats, stacks, time] = await Promise.all(
    [nplus1, trace, breakdown].map((report) => report(context, "/api/cookbooks/")),
  );
  for (const rows of [repeats.patterns.flatMap(({ from }) => from), stacks.traces, time.byLine])
    expect(rows.map((row) => row.mention)).toContainEqual(mention);
});

describe("the call tree", () => {
  const loopsOf = ({ tree }) =>
    tree.flatMap(({ place, calls, loops }) => loops.map((loop) => ({ line: place.line, calls, ...loop })));

  test("names the `for` when the source is there", async () => {
    const report = await breakdown(await openContext(), "/ingredients/restock/");
    expect(loopsOf(report)).toMatchObject([
      { line: 16, calls: 10, iterations: 10, place: { line: 14 }, code: "for ingredient in ingredients:" },
    ]);
  });

  test("finds the loop without it", async () => {
    const report = await breakdown(await openContext("main", { source: null }), "/ingredients/restock/");
    expect(loopsOf(report)).toEqual([{ line: 16, calls: 10, iterations: 10, place: null, code: null }]);
  });

  test("has no loop where nothing repeats", async () => {
    const { tree } = await breakdown(await openContext(), "/traffic/visitor/");
    expect(tree.length).toBeGreaterThan(0);
    expect(loopsOf({ tree })).toEqual([]);
  });
});
