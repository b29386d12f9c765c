// Every query that Silk recorded on an engine, held against what Django's execute_wrapper saw.
import { beforeAll, describe, expect, test } from "vitest";
import { nplus1 } from "../../src/reports/nplus1.ts";
import { queries } from "../../src/reports/queries.ts";
import { oracle } from "../support/recording.js";
import { sameStatement } from "./same-statement.js";

// The one documented blind spot: in a SET list, the text NULL is printed exactly as None is.
const assignsTheTextNull = ({ template, params }) => template.startsWith("UPDATE") && params.includes("NULL");
const folded = (template) => template.replace(/(LIMIT|OFFSET) -?\d+/g, "$1").replace(/%s(?:, %s)+/g, "%s");
// With no parameters, Django's SQLite backend reports the template, though it sent single percent signs.
const sent = ({ executed, params }) => (params.length === 0 ? executed.replaceAll("%%", "%") : executed);

export function recordingSuite({ engine, recording, open, accepts, leastRebuilt }) {
  describe(`the ${recording} recording`, () => {
    const rows = [];
    beforeAll(async () => {
      const context = await open();
      for (const request of oracle(recording).requests) {
        const [listed, { patterns }] = [await queries(context, request.id), await nplus1(context, request.id)];
        expect(listed.queries.map(({ id }) => id)).toEqual(request.queries.map(({ id }) => id));
        for (const truth of request.queries.filter((query) => !assignsTheTextNull(query))) {
          const { runnable, doubt } = listed.queries.find(({ id }) => id === truth.id);
          const shape = patterns.find(({ queryIds }) => queryIds.includes(truth.id)).sql;
          rows.push({ ...truth, path: request.path, requestId: request.id, runnable, doubt, shape });
        }
      }
    });

    test("has no wrong statement", () => {
      const wrong = rows.filter(
        (row) =>
          row.runnable !== null && !sameStatement(row.runnable, sent(row), engine, ["amount", "litres", "price"]),
      );
      expect(wrong.map(({ runnable, executed }) => ({ runnable, executed }))).toEqual([]);
    });

    test("has only statements that the engine accepts", async () => {
      // Django's own functions exist only on its connections.
      const plannable = rows.filter(({ runnable }) => runnable && !/django_\w+\(|REGEXP '|LPAD/.test(runnable));
      for (const sql of new Set(plannable.map(({ runnable }) => runnable))) await accepts(sql);
      expect(plannable.length).toBeGreaterThan(1000);
    });

    test("has most statements rebuilt, and a reason for each of the rest", () => {
      const unsure = rows.filter(({ runnable }) => runnable === null);
      expect(1 - unsure.length / rows.length).toBeGreaterThan(leastRebuilt);
      expect(unsure.filter(({ doubt }) => !doubt)).toEqual([]);
    });

    test("refuses, outside the gallery of hard cases, only a text that ends in SQL and a list of texts", () => {
      const unsure = rows.filter(({ path, runnable }) => runnable === null && !path.startsWith("/gallery/"));
      expect(unsure.map(({ path }) => path)).toEqual(["/ingredients/consume/", "/fixed/ingredients/stock/"]);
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

    test("has every name and keyword of a template in its shape", () => {
      const words = (text) => [...new Set(text.match(/"\w+"|`\w+`|\b[A-Z_]{3,}\b/g))].filter((word) => word !== "NULL");
      const lost = rows.filter(({ template, shape }) => words(template).some((word) => !shape.includes(word)));
      expect([...new Set(lost.map(({ path, shape }) => `${path} ${shape}`))]).toEqual([]);
    });
  });
}
