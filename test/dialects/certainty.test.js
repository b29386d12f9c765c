// What proves a value's end or refuses a statement when no plan shows values. Texts are in SQLite's spelling.

import { describe, expect, test } from "vitest";
import { engineNamed } from "../../src/database/engines/engines.ts";
import { reasonNotToRun } from "../../src/evidence/sql/harmless.ts";
import { readQuery } from "../../src/evidence/sql/reading.ts";
import { rebuild } from "../../src/evidence/sql/rebuild/rebuild.ts";
import { structureOf } from "../../src/evidence/sql/structure.ts";

const FROM = 'SELECT "t"."id" FROM "t" WHERE ';
const columns = Object.entries({ id: "integer", a: "text", b: "text", uid: "uuid", on: "boolean" });
const hex = { name: "hex", family: "text", declared: "char(32)" };
const catalog = new Map([
  ["t", { name: "t", stored: true, columns: [...columns.map(([name, family]) => ({ name, family })), hex] }],
]);
const inQuerySet = (...methods) => methods.map((name) => ({ file: "/lib/django/db/models/query.py", function: name }));
const inView = (code) => ({ file: "/app/views.py", function: "view", code });

describe.each([
  { engine: "sqlite", spell: (text) => text, sorted: "4 0 0 SCAN t\n22 0 0 USE TEMP B-TREE FOR ORDER BY" },
  {
    engine: "mysql",
    spell: (text) => text.replaceAll('"', "`"),
    sorted: "1 SIMPLE t ALL None None None None 9 Using where; Using filesort",
  },
])("on $engine", ({ engine, spell, sorted }) => {
  const read = (text, plan = null) => readQuery(spell(text), plan, engineNamed(engine).dialect);
  const rebuilt = (where, { frames, plan } = {}) =>
    rebuild(read(FROM + where, plan), { catalog, varying: new Set(), frames }).sql?.slice(FROM.length) ?? null;

  test.each([
    ['"t"."a" = x LIMIT 21', { frames: inQuerySet("__iter__", "get") }],
    ['"t"."a" = x LIMIT 1', { frames: inQuerySet("exists") }],
    ['"t"."a" = x ORDER BY "t"."id" ASC LIMIT 1', { frames: inQuerySet("first") }],
    ['"t"."a" = x ORDER BY "t"."b" ASC', { plan: sorted }],
    ['"t"."a" = x LIMIT 5', { frames: [inView('T.objects.filter(a="x")[:5]')] }],
    ['("t"."a" = x AND "t"."id" > 3)', {}],
  ])("%s is certain with %j", (where, evidence) => {
    expect(rebuilt(where, evidence)).toBe(spell(where).replace("= x", "= 'x'"));
  });

  test.each([
    ['"t"."a" = x LIMIT 21', {}],
    ['"t"."a" = x LIMIT 21', { frames: inQuerySet("prefetch_one_level", "get") }],
    ['"t"."a" = x LIMIT 21', { frames: [...inQuerySet("__iter__"), inView("f()"), ...inQuerySet("get")] }],
    ['"t"."a" = x LIMIT 5 OFFSET 1', { frames: inQuerySet("get") }],
    ['"t"."a" = x ORDER BY 1 ASC', {}],
    ['"t"."a" = x LIMIT 5', { frames: [inView('T.objects.filter(b="x", a=name)')] }],
    ['("t"."a" = x AND "t"."b" = y AND "t"."id" > 3)', {}],
    ['"t"."a" = x AND "t"."id" > 3', {}],
    ['"t"."a" IN (x, y)', {}],
    ["(a = b)", {}],
  ])("%s is not certain with %j", (where, evidence) => expect(rebuilt(where, evidence)).toBeNull());

  test.each([
    ['"t"."uid" = 12345678123442348234123456789012', "'12345678123442348234123456789012'"],
    ['"t"."uid" = 6e012345678901234567890123456789', "'6e012345678901234567890123456789'"],
    ['"t"."on" = True', "1"],
    ['"t"."a" = True', "'True'"],
    ['"t"."a" = 1::text', "'1::text'"],
  ])("%s has the literal %s", (where, literal) => expect(rebuilt(where).split(" = ")[1]).toBe(literal));

  test.each([
    [`${FROM}"t"."id" = SLEEP(5)`, "sleep()"],
    [`${FROM}(id = 1 and sleep (5))`, "sleep()"],
    [`${FROM}(id = 1 and "sleep"(5))`, "sleep"],
    [`${FROM}"t"."id" = BENCHMARK(99, "t"."id")`, "benchmark()"],
    [`${FROM}"t"."id" = GET_LOCK("t"."a", 9)`, "get_lock()"],
    [`${FROM}"t"."id" = LOAD_FILE("t"."a")`, "load_file()"],
    [`${FROM}"t"."id" = load_extension("t"."a")`, "load_extension()"],
    [`${FROM}"t"."id" = other.LOWER("t"."a")`, "other.lower()"],
    [`${FROM}"t"."id" IN (select 1 into outfile 'x')`, "hand-written"],
    [`${FROM}"t"."id" IN (select 1 lock in share mode)`, "hand-written"],
    [`${FROM}"t"."id" = 1 FOR UPDATE`, "locks rows"],
    ['SELECT "v"."id" FROM "v"', "not in this database"],
    ['DELETE FROM "t"', "not a SELECT"],
  ])("--analyze refuses %s", (text, reason) => expect(reasonNotToRun(read(text), catalog)).toContain(reason));

  test.each([
    'SELECT COALESCE("t"."a", ) IN () AS "x" FROM "t"',
    'SELECT INSTR("t"."a", ), a() AS "x" FROM "t"',
    `SELECT COALESCE("t"."a", '$' = ) AS "x" FROM "t"`,
    'UPDATE "t" SET "a" = CASE WHEN ("t"."id" = 1) THEN x COLLATE "b" ELSE NULL END',
    'UPDATE "t" SET "a" = x WHERE "t"."id" > 0',
  ])("a text may hold the SQL in %s", (text) => {
    expect(rebuild(read(text), { catalog, varying: new Set() }).sql).toBeNull();
  });

  test("a list of UUIDs kept as text is certain", () => {
    const [one, other] = ["1".repeat(32), "f".repeat(32)];
    expect(rebuilt(`"t"."hex" IN (${one}, ${other})`)).toContain(`IN ('${one}', '${other}')`);
  });

  test("--analyze takes a plain SELECT", () => {
    expect(reasonNotToRun(read(`${FROM}INSTR(LOWER("t"."a"), "t"."b") > 1 LIMIT 5`), catalog)).toBeNull();
  });

  test("the structure is parsed", () => {
    const like = engine === "sqlite" ? "LIKE x% ESCAPE '\\'" : "LIKE BINARY x%";
    expect(structureOf(read(`SELECT U0."id" FROM "t" U0 WHERE U0."a" ${like}`)).predicates).toEqual([
      { table: "t", column: "a", operator: "LIKE", wrappers: [], required: true },
    ]);
  });
});

test.each([
  ["a backslash that would extend a string", "(a = 'x\\' or b = ' or sleep(1) or ')"],
  ["a string in double quotes", '(a = "x")'],
  ["a comment", "(id > 1 # 2)"],
  ["a variable", "(id > 1 and @a)"],
])("MySQL gets no statement from hand-written SQL with %s", (_, where) => {
  const reading = readQuery(`SELECT \`t\`.\`id\` FROM \`t\` WHERE ${where}`, null, engineNamed("mysql").dialect);
  expect(reading && rebuild(reading, { catalog, varying: new Set() }).sql).toBeNull();
});
