// Patterns of large Django apps that the fixture app lacks, written into Silk's tables with Django 5.2's frames.
import { randomUUID } from "node:crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { Inspection } from "../../src/reports/inspection.ts";
import { findLoops } from "../../src/rules/loops/find-loops.ts";
import { SITE } from "../stack/frames.js";
import { openContext } from "../support/context.js";
import { query, scratchDatabase } from "../support/recording.js";

const orm = (file, ...calls) => calls.map((call) => `django/db/models/${file}.py ${call}`);
const FETCH = orm("query", "93 __iter__", "1954 _fetch_all");
const ITERATE = [...FETCH, ...orm("query", "386 __iter__")];
const IN_GET = orm("query", "368 __len__", "631 get");
const GET = [...FETCH, ...IN_GET];
const PREFETCH = [
  ...ITERATE,
  ...orm("query", "2572 prefetch_one_level", "2408 prefetch_related_objects", "1956 _fetch_all"),
];
const EXISTS = orm("query", "1298 exists");
const TEMPLATE = ["django/template/defaulttags.py 199 render", "/app/views.py 9 page return render(request, name)"];
const view = (line, code = "work()") => `/app/views.py ${line} page ${code}`;

const select = (table, where) => `SELECT "${table}"."id" FROM "${table}" WHERE "${table}".${where}`;
const remove = (table, where) => `DELETE FROM "${table}" WHERE "${table}".${where}`;
const thrice = (turn) => [1, 2, 3].flatMap(turn);

let database;
beforeAll(async () => {
  database = await scratchDatabase("main");
});

/** Each row is a query's text and its frames, as "file line function code", innermost first. */
async function loopsIn(rows) {
  const id = randomUUID();
  const traceback = (frames) =>
    ["silk/sql.py 100 execute_sql", ...frames]
      .map((frame) => {
        const [file, line, name, ...code] = frame.split(" ");
        return `  File "${file.startsWith("/") ? "" : SITE}${file}", line ${line}, in ${name}\n    ${code.join(" ")}\n`;
      })
      .join("");
  await query(
    database,
    `WITH request AS (
       INSERT INTO silk_request
       SELECT (jsonb_populate_record(r, jsonb_build_object('id', $1::text))).* FROM silk_request r LIMIT 1
     )
     INSERT INTO silk_sqlquery (request_id, query, traceback, time_taken, identifier)
     SELECT $1, text, stack, 1, -1 FROM unnest($2::text[], $3::text[]) AS q(text, stack)`,
    [id, rows.map(([text]) => text), rows.map(([, frames]) => traceback(frames))],
  );
  const loops = findLoops(await Inspection.open(await openContext(database), id));
  return loops.map(({ kind, first, turns, queries }) => {
    return `${kind} ${/FROM "(\w+)"/.exec(first.text)[1]}, ${turns} turns, ${queries.length} queries`;
  });
}

describe("one call that runs several statements is one loop", () => {
  test("for a get() and its prefetches", async () => {
    const rows = thrice((n) => [
      [select("dish", `"id" = ${n} LIMIT 21`), [...GET, view(5)]],
      [select("photo", `"dish_id" IN (${n})`), [...PREFETCH, ...IN_GET, view(5)]],
      [select("price", `"dish_id" IN (${n})`), [...PREFETCH, ...IN_GET, view(5)]],
    ]);
    expect(await loopsIn(rows)).toEqual(["read dish, 3 turns, 9 queries"]);
  });

  test("for the steps of a custom iterable", async () => {
    const step = (line) => [...ITERATE, `cms/query.py ${line} __iter__`, ...ITERATE.slice(1), view(5)];
    const rows = thrice((n) => [
      [select("node", `"id" IN (${n})`), step(10)],
      [select("article", `"node_id" IN (${n})`), step(20)],
    ]);
    expect(await loopsIn(rows)).toEqual(["read node, 3 turns, 6 queries"]);
  });

  test("for the checks of full_clean(), named after the one that varies", async () => {
    const check = [...EXISTS, ...orm("base", "1702 clean_fields", "1647 full_clean"), view(5)];
    const rows = thrice((n) => [
      [select("cook", '"id" = 1 LIMIT 1'), check],
      [select("dish", `"id" = ${n} LIMIT 1`), check],
    ]);
    expect(await loopsIn(rows)).toEqual(["read dish, 3 turns, 6 queries"]);
  });

  test("but not for two querysets of one template", async () => {
    const rows = thrice((n) =>
      ["photo", "price"].map((table) => [select(table, `"dish_id" = ${n}`), [...ITERATE, ...TEMPLATE]]),
    );
    expect(await loopsIn(rows)).toHaveLength(2);
  });

  test("and a loop inside one evaluation is still found", async () => {
    const inside = [...ITERATE, "/app/models.py 7 from_db", ...ITERATE, view(5)];
    const rows = [
      [select("dish", '"live"'), [...ITERATE, view(5)]],
      ...thrice((n) => [[select("price", `"dish_id" = ${n}`), inside]]),
    ];
    expect(await loopsIn(rows)).toEqual(["read price, 3 turns, 3 queries"]);
  });
});

describe("one line", () => {
  const twoShapes = (code) =>
    thrice((n) =>
      ["id", "parent_id"].map((key) => [select("dish", `"${key}" = ${n} LIMIT 1`), [...EXISTS, view(5, code)]]),
    );

  test("is one loop when its single call has several shapes", async () => {
    expect(await loopsIn(twoShapes("return self.dishes.filter(q).exists()"))).toEqual([
      "read dish, 6 turns, 6 queries",
    ]);
  });

  test("is two loops when it makes two calls", async () => {
    expect(await loopsIn(twoShapes("return a.exists() and b.exists()"))).toHaveLength(2);
  });

  test("is one loop for two callers, also through a tree library", async () => {
    const parent = [...GET, "treebeard/mp_tree.py 982 get_parent", "/app/links.py 4 describe page.get_parent()"];
    const rows = [5, 6].flatMap((line) =>
      thrice((n) => [[select("node", `"id" = ${n} LIMIT 21`), [...parent, view(line)]]]),
    );
    expect(await loopsIn(rows)).toEqual(["read node, 6 turns, 6 queries"]);
  });

  describe("called from three places", () => {
    const ask = (n, id) => [select("rule", `"site_id" = ${id}`), [...ITERATE, "/app/rules.py 4 rules", view(n)]];

    test("is a duplicate if it asks the same each time", async () => {
      expect(await loopsIn(thrice((n) => [ask(n, 1)]))).toEqual(["same-read rule, 3 turns, 3 queries"]);
    });

    test("is nothing if the values differ, or a write comes in between", async () => {
      expect(await loopsIn(thrice((n) => [ask(n, n)]))).toEqual([]);
      const write = [remove("rule", '"id" = 1'), [...orm("query", "1201 delete"), view(9)]];
      expect(await loopsIn([ask(1, 1), write, ask(2, 1), ask(3, 1)])).toEqual([]);
    });
  });
});

test.each([
  ["overlap", ["1, 2, 3", "2, 3, 4", "3, 4, 5"], 1],
  ["are uneven", ["1, 2", "3, 4, 5, 6", "7, 8, 9"], 1],
  ["cut up one list", ["1, 2, 3", "4, 5, 6", "7, 8"], 0],
])("three short lists that %s", async (_, lists, loops) => {
  const rows = lists.map((list) => [select("photo", `"id" IN (${list})`), [...ITERATE, view(5)]]);
  expect(await loopsIn(rows)).toHaveLength(loops);
});

describe("a delete() that repeats a statement as it cascades", () => {
  const frames = [...orm("deletion", "467 delete"), ...orm("query", "1201 delete"), view(5)];
  const cascade = (id) => [
    [
      select("node", `"id" = ${id}`),
      [...FETCH, ...orm("deletion", "281 collect"), ...orm("query", "1200 delete"), view(5)],
    ],
    ...thrice((type) => [[remove("entry", `"content_type_id" = ${type}`), frames]]),
    [remove("node", `"id" IN (${id})`), frames],
  ];

  test("is no loop", async () => {
    expect(await loopsIn(cascade(1))).toEqual([]);
  });

  test("is one when it is called for each row", async () => {
    expect(await loopsIn(thrice(cascade))).toEqual(["write node, 3 turns, 15 queries"]);
  });
});
