import { describe, expect, test } from "vitest";
import { brief } from "../../src/sql/brief.ts";
import { readQuery } from "../../src/sql/reading.ts";
import { rebuild } from "../../src/sql/rebuild/rebuild.ts";
import { structureOf } from "../../src/sql/structure.ts";

const FROM = 'SELECT "t"."id" FROM "t" WHERE ';
const shape = (where) => readQuery(FROM + where, null).shape.slice(FROM.length);
const scanWith = (filter) => `Seq Scan on t  (cost=0.00..1.25 rows=1 width=8)\n  Filter: ${filter}`;
const withoutCatalog = (where, plan) =>
  rebuild(readQuery(FROM + where, plan), { catalog: new Map(), varying: new Set() });

describe("a shape", () => {
  test.each([
    ['"t"."a" IN (1)', '"t"."a" IN (1, 2, 3)'],
    ['"t"."a" = 1', '("t"."a" = 1 OR "t"."a" = 2 OR "t"."a" = 3)'],
    ['("t"."a" = 1 AND "t"."b" = x)', '(("t"."a" = 1 AND "t"."b" = x) OR ("t"."a" = 2 AND "t"."b" = y))'],
    ['"t"."at" >= 2026-03-02 00:00:00+00:00', '"t"."at" >= 1 day, 2:00:00'],
  ])("is the same for %s and %s", (one, other) => expect(shape(one)).toBe(shape(other)));

  test.each([
    ['"t"."a" = 1', '"t"."a" > 1'],
    ['"t"."a" = 1', '"t"."b" = 1'],
    ['"t"."a" = 1', '"t"."a" IS NULL'],
    ['("t"."a" = 1 OR "t"."b" = 2)', '"t"."a" = 1'],
  ])("differs for %s and %s", (one, other) => expect(shape(one)).not.toBe(shape(other)));

  test("is shown with its columns folded and its table named once", () => {
    expect(brief('SELECT "t"."a", "t"."b", "t"."c" FROM "t" WHERE "t"."id" = ? LIMIT ?')).toBe(
      "SELECT … FROM t WHERE id = ? LIMIT ?",
    );
  });
});

describe("without the app's tables, the plan", () => {
  test("tells text from a number", () => {
    expect(withoutCatalog('"t"."a" = 1984', scanWith("((a)::text = '1984'::text)")).sql).toBe(
      `${FROM}"t"."a" = '1984'`,
    );
    expect(withoutCatalog('"t"."a" = 1984', scanWith("(a = 1984)")).sql).toBe(`${FROM}"t"."a" = 1984`);
  });

  test("tells where a value ends", () => {
    expect(withoutCatalog('"t"."a" = Mr LIMIT 21', scanWith("(a = 'Mr LIMIT 21'::text)")).sql).toBe(
      `${FROM}"t"."a" = 'Mr LIMIT 21'`,
    );
    expect(withoutCatalog('"t"."a" = Mr LIMIT 21', scanWith("(a = 'Mr'::text)")).sql).toBe(
      `${FROM}"t"."a" = 'Mr' LIMIT 21`,
    );
  });

  test("is needed for both", () => {
    expect(withoutCatalog('"t"."a" = 1984', null)).toEqual({
      sql: null,
      doubt: expect.stringContaining("could be text or another type"),
    });
    expect(withoutCatalog('"t"."a" = Mr LIMIT 21', null)).toEqual({
      sql: null,
      doubt: expect.stringContaining("no certain end"),
    });
  });
});

describe("the structure", () => {
  test("names tables, joins and predicates through aliases", async () => {
    const text =
      'SELECT "a"."id" FROM "a" INNER JOIN "b" T3 ON ("a"."b_id" = T3."id") WHERE (UPPER(T3."name"::text) = UPPER(x y) AND ("a"."n" > 1 OR "a"."m" IS NULL) AND "a"."id" IN (SELECT U0."a_id" FROM "c" U0 WHERE U0."k" IN (1, 2)))';
    expect(structureOf(readQuery(text, null))).toEqual({
      tables: ["a", "b", "c"],
      joins: [{ type: "INNER JOIN", table: "b", on: "a.b_id = b.id" }],
      predicates: [
        { table: "b", column: "name", operator: "=", wrappers: ["UPPER", "::text"], required: true },
        { table: "a", column: "n", operator: ">", wrappers: [], required: false },
        { table: "a", column: "m", operator: "IS NULL", wrappers: [], required: false },
        { table: "a", column: "id", operator: "IN", wrappers: [], required: true },
        { table: "c", column: "k", operator: "IN", wrappers: [], required: true },
      ],
    });
  });

  test("is null for SQL that the parser does not know, and the shape is still there", async () => {
    const reading = readQuery(`${FROM}"t"."a" = 1 FOR UPDATE OF "t"`, null);
    expect(structureOf(reading)).toBeNull();
    expect(reading.shape).toContain("= ? FOR UPDATE");
  });
});
