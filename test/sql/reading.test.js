import { describe, expect, test } from "vitest";
import { brief } from "../../src/evidence/sql/brief.ts";
import { readQuery } from "../../src/evidence/sql/reading.ts";
import { rebuild } from "../../src/evidence/sql/rebuild/rebuild.ts";
import { structureOf } from "../../src/evidence/sql/structure.ts";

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

describe("text that would pass for SQL", () => {
  const search = (query) => `"t"."v" @@ (to_tsquery(${query})) ORDER BY ts_rank("t"."v", to_tsquery(${query})) DESC`;
  const quoted = (text) => `'${text.replaceAll("'", "''")}'`;

  test.each(["('leek' & 'soup')", "(('a' | 'it''s') <-> !'c':*)", "'leek' & soup"])(
    "is one value in each place that holds the raw search query %s",
    (query) => {
      expect(shape(search(query))).toBe(shape(search("leek")));
      const call = `to_tsquery(${quoted(query)}::text)`;
      const plan = `${scanWith(`(v @@ ${call})`)}\n  Sort Key: (ts_rank(v, ${call})) DESC`;
      expect(withoutCatalog(search(query), plan).sql).toBe(FROM + search(quoted(query)));
    },
  );

  test("is not run as SQL when the planner has worked the search query out", () => {
    const where = `"t"."v" @@ (to_tsquery(english::regconfig, ('leeks' & 'soup')))`;
    const { sql } = withoutCatalog(where, scanWith("(v @@ '''leek'' & ''soup'''::tsquery)"));
    expect(sql).toBeOneOf([null, expect.stringContaining(quoted("('leeks' & 'soup')"))]);
  });

  test("is not run as SQL in one place while the plan shows it as text in another", () => {
    const where = (text) => `"t"."a" = ${text} ORDER BY SIMILARITY("t"."a", ${text}) DESC`;
    const plan = `${scanWith("(a = '(''x'')'::text)")}\n  Sort Key: (similarity(a, '(''x'')'::text)) DESC`;
    expect(withoutCatalog(where("('x')"), plan).sql).toBeOneOf([null, FROM + where(quoted("('x')"))]);
  });
});

test("an array passed as text is quoted", () => {
  const where = (weights) => `ts_rank((${weights})::float4[], "t"."v", "t"."q") > 0.5`;
  const plan = scanWith("(ts_rank('{0.1,0.2,0.4,1}'::real[], v, q) > '0.5'::double precision)");
  expect(withoutCatalog(where("{0.1,0.2,0.4,1.0}"), plan).sql).toBe(FROM + where("'{0.1,0.2,0.4,1.0}'"));
});

test("a filter on a window function is rebuilt, and its brackets take no value's space", () => {
  const text = (name) =>
    `SELECT "id" FROM ( SELECT * FROM ( SELECT "t"."id" AS "id", RANK() OVER (ORDER BY "t"."n" DESC) AS "qual0" FROM "t" WHERE "t"."name" = ${name} ) "qualify" WHERE "qual0" <= 2 ) "qualify_mask"`;
  const reading = readQuery(text("Ann"), scanWith("(name = 'Ann'::text)"));
  expect(rebuild(reading, { catalog: new Map(), varying: new Set() }).sql).toBe(text("'Ann'"));
  expect(readQuery(text("Ann"), null).values.map((value) => value.text)).toEqual(["Ann", "2"]);
});

test("exists() on a distinct queryset is rebuilt", () => {
  const text = 'SELECT DISTINCT 1 AS "a" FROM "t" LIMIT 1';
  expect(rebuild(readQuery(text, null), { catalog: new Map(), varying: new Set() }).sql).toBe(text);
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
