// Every query that Silk recorded, held against what Django's execute_wrapper saw.
import { beforeAll, describe, expect, test } from "vitest";
import { stackRecordings } from "../../fixtures/scenarios.js";
import { nplus1 } from "../../src/reports/nplus1.ts";
import { queries } from "../../src/reports/queries.ts";
import { openContext } from "../support/context.js";
import { oracle } from "../support/recording.js";
import { meaningOf } from "../support/statements.js";

// The one documented blind spot: in a SET list, the text NULL is printed exactly as None is.
const assignsTheTextNull = ({ template, params }) => template.startsWith("UPDATE") && params.includes("NULL");

/** Lists and page numbers vary within one shape. */
const folded = (template) => template.replace(/(LIMIT|OFFSET) \d+/g, "$1").replace(/%s(?:, %s)+/g, "%s");

describe.each([
  { name: "main", leastRebuilt: 0.96 },
  { name: "analyzed", leastRebuilt: 0.98 },
  { name: "json-plans", leastRebuilt: 0.98 },
  { name: "legacy", leastRebuilt: 0.8 },
  ...Object.keys(stackRecordings).map((name) => ({ name, leastRebuilt: 0.96 })),
])("the $name recording", ({ name, leastRebuilt }) => {
  const rows = [];
  beforeAll(async () => {
    const context = await openContext(name);
    for (const request of oracle(name).requests) {
      const [listed, { patterns }] = [await queries(context, request.id), await nplus1(context, request.id)];
      for (const truth of request.queries.filter((query) => !assignsTheTextNull(query))) {
        const { runnable, doubt } = listed.queries.find(({ id }) => id === truth.id);
        const shape = patterns.find(({ queryIds }) => queryIds.includes(truth.id)).sql;
        rows.push({ ...truth, path: request.path, requestId: request.id, runnable, doubt, shape });
      }
    }
  });

  test("has no wrong statement", async () => {
    const wrong = [];
    for (const { runnable, executed } of rows.filter((row) => row.runnable !== null && row.runnable !== row.executed)) {
      const meant = await meaningOf(name, executed);
      if (meant === null || meant !== (await meaningOf(name, runnable))) wrong.push({ runnable, executed });
    }
    expect(wrong).toEqual([]);
  });

  test("has most statements rebuilt, and a reason for each of the rest", () => {
    const unsure = rows.filter(({ runnable }) => runnable === null);
    expect(1 - unsure.length / rows.length).toBeGreaterThan(leastRebuilt);
    expect(unsure.filter(({ doubt }) => !doubt)).toEqual([]);
  });

  test("has one shape for each template of a request", () => {
    const shapes = new Map();
    const split = rows.filter(({ requestId, template, shape }) => {
      const key = requestId + folded(template);
      if (!shapes.has(key)) shapes.set(key, shape);
      return shapes.get(key) !== shape;
    });
    expect(split.map(({ path, shape }) => `${path} ${shape}`)).toEqual([]);
  });

  test("never joins templates that differ by more than the length of a list", () => {
    const words = (template) =>
      [...new Set(template.match(/"[^"]+"|\b[A-Z]{3,}\b|[<>]=?/g))]
        .filter((word) => word !== "NULL")
        .sort()
        .join();
    const templates = new Map();
    const joined = rows.filter(({ requestId, template, shape }) => {
      if (!templates.has(requestId + shape)) templates.set(requestId + shape, words(template));
      return templates.get(requestId + shape) !== words(template);
    });
    expect(joined.map(({ path, template }) => `${path} ${template}`)).toEqual([]);
  });

  if (name !== "legacy") {
    test("has every statement outside the gallery of hard cases rebuilt", () => {
      const unsure = rows.filter(({ path, runnable }) => runnable === null && !path.startsWith("/gallery/"));
      expect(unsure.map(({ path, doubt }) => `${path}: ${doubt}`)).toEqual([]);
    });
  }
});
