import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { stopContaining } from "../../src/common/bugs.ts";
import { ENGINES, engineNamed } from "../../src/database/engines/engines.ts";
import { decodeServerTiming } from "../../src/evidence/http/server-timing.ts";
import { maskBody } from "../../src/evidence/mask/http.ts";
import { maskPlan } from "../../src/evidence/mask/plan.ts";
import { maskQuery, secretNodes } from "../../src/evidence/mask/query.ts";
import { parseExpression } from "../../src/evidence/plan/expression.ts";
import { observe } from "../../src/evidence/plan/observations.ts";
import { parseProfile } from "../../src/evidence/profile/hot-functions.ts";
import { brief } from "../../src/evidence/sql/brief.ts";
import { readQuery } from "../../src/evidence/sql/reading.ts";
import { rebuild } from "../../src/evidence/sql/rebuild/rebuild.ts";
import { roughShape } from "../../src/evidence/sql/shape.ts";
import { structureOf } from "../../src/evidence/sql/structure.ts";
import { classifyFrames, culpritOf } from "../../src/evidence/stack/origin.ts";
import { ormCallOf } from "../../src/evidence/stack/orm-call.ts";
import { parseTraceback } from "../../src/evidence/stack/parse.ts";
import { oracle, query } from "../support/recording.js";
import { fuzz } from "./mutate.js";

stopContaining();

const column = async (database, sql) => (await query(database, sql)).map(({ text }) => text);

test.each([
  ["postgres", "main"],
  ["sqlite", "sqlite"],
  ["mysql", "mariadb"],
])("a reading of damaged %s text loses none of it", async (engine, recording) => {
  const recorded = oracle(recording).requests.flatMap(({ queries }) => queries);
  const byTemplate = new Map(recorded.map(({ template, params }) => [template, params]));
  const texts = [...byTemplate].map(([template, params]) => {
    const left = [...params];
    return template.replace(/%s/g, () => left.shift());
  });
  const catalog = new Map();
  await fuzz(texts, 400, (text) => {
    const reading = readQuery(text, null, engineNamed(engine).dialect);
    if (!reading) return expect(brief(maskQuery(roughShape(text), null))).toBeTypeOf("string");
    expect(reading.pieces.map((piece, at) => piece + (reading.values[at]?.text ?? "")).join("")).toBe(text);
    const { sql, doubt } = rebuild(reading, { catalog, varying: new Set() });
    expect(sql === null).toBe(doubt !== null);
    const secrets = secretNodes(reading, catalog);
    expect(maskQuery(text, secrets) === text).toBe(secrets.length === 0);
    expect(brief(reading.shape)).not.toContain("\0");
    expect(structureOf(reading)?.tables ?? []).not.toContain(undefined);
  });
});

test.each(ENGINES.map(({ name }) => name))("%s: long and deep statements end in a reading or a refusal", (engine) => {
  const quoted = (text) => (engine === "mysql" ? text.replaceAll('"', "`") : text);
  const read = (text) => readQuery(quoted(text), null, engineNamed(engine).dialect);
  const where = 'SELECT "t"."id" FROM "t" WHERE ';
  expect(read(`${where}${"NOT (".repeat(100_000)}"t"."a" = 1${")".repeat(100_000)}`)).toBeNull();
  expect(read(`${where}"t"."a" = x${"(".repeat(300)}`).values).toHaveLength(1);
  const branches = 'WHEN ("t"."id" = 1) THEN some text '.repeat(10_000);
  const update = read(`UPDATE "t" SET "a" = CASE ${branches}ELSE NULL END WHERE "t"."id" = 1`);
  const columns = [
    { name: "id", family: "integer" },
    { name: "a", family: "text" },
  ];
  const catalog = new Map([["t", { name: "t", columns }]]);
  const varying = new Set(update.values.keys());
  expect(rebuild(update, { catalog, varying }).sql).toContain("THEN 'some text' ELSE");
});

test("a search weight that may end in a cast is not rebuilt", () => {
  const plan = `Seq Scan on t  (cost=0.00..1.00 rows=1 width=8)\n  Filter: (setweight(v, 'A'::"char") IS NULL)`;
  const rebuilt = (weight) =>
    rebuild(readQuery(`SELECT "t"."id" FROM "t" WHERE setweight("t"."v", ${weight}) IS NULL`, plan), {
      catalog: new Map(),
      varying: new Set(),
    }).sql;
  expect(rebuilt("A")).toContain("'A')");
  expect(rebuilt("A::text")).toBeNull();
});

const cases = new URL("../plan/cases/", import.meta.url);
const PLANS = {
  postgres: readdirSync(cases)
    .filter((name) => name.endsWith(".plan"))
    .map((name) => readFileSync(new URL(name, cases), "utf8")),
  sqlite: [
    "4 0 0 SCAN t\n9 0 0 SEARCH u USING INDEX u_t (t_id=?)\n20 0 0 USE TEMP B-TREE FOR ORDER BY",
    "2 0 0 SCAN TABLE t AS U0\n7 0 0 CORRELATED SCALAR SUBQUERY 1\n12 7 0 SEARCH u USING AUTOMATIC COVERING INDEX (a=?)",
  ],
  mysql: [
    "1 SIMPLE t ALL None None None None 50000 Using where; Using filesort\n1 SIMPLE u eq_ref PRIMARY PRIMARY 8 db.t.u_id 1 ",
    "-> Sort: t.a  (cost=5.2 rows=50000)\n    -> Filter: (t.a = 'x')  (cost=5.2 rows=5)\n        -> Table scan on t  (cost=5.2 rows=50000)",
  ],
};

test.each(Object.keys(PLANS))("a damaged %s plan is read or refused", async (engine) => {
  const { plans } = engineNamed(engine);
  const subject = { tableRows: () => 50_000, useOf: () => ({ table: "t", filtered: true }), ms: 50 };
  const statement = 'SELECT "t"."id" FROM "t" WHERE "t"."a" IN (x, y)';
  await fuzz(PLANS[engine], 600, (text) => {
    const plan = plans.parse(text);
    for (const { message } of plan ? observe(plans, plan, subject) : [])
      expect(message.replace(/\w*undefined\w+/, "")).not.toMatch(/\b(?:undefined|NaN)\b/);
    expect(maskPlan(text, null)).toBeTypeOf("string");
    expect(parseExpression(text)).toHaveProperty("kind");
    expect(readQuery(statement, text)?.shape).toContain("IN (?, …)");
  });
});

test("a damaged traceback has a culprit among its frames, or none", async () => {
  await fuzz(await column("main", "SELECT DISTINCT traceback AS text FROM silk_sqlquery ORDER BY 1"), 400, (text) => {
    const frames = classifyFrames(parseTraceback(text), []);
    expect(frames.every(({ line }) => Number.isInteger(line) && line >= 0)).toBe(true);
    expect([null, ...frames].includes(culpritOf(frames))).toBe(true);
    expect(ormCallOf(frames).trigger).toBeTypeOf("string");
  });
});

test("a damaged profile gives only finite figures", async () => {
  const profile = `   900 function calls (850 primitive calls) in 0.250 seconds

   ncalls  tottime  percall  cumtime  percall filename:lineno(function)
     30/2    0.100    0.003    0.240    0.120 /app/shop/views.py:12(listing)
      400    0.050    0.000    0.050    0.000 {method 'execute' of 'cursor' objects}`;
  await fuzz([profile], 600, (text) => {
    const { functions = [], totalMs = null } = parseProfile(text, []) ?? {};
    const figures = functions.flatMap(({ calls, ownMs, cumulativeMs }) => [calls, ownMs, cumulativeMs]);
    expect([totalMs ?? 0, ...figures].every(Number.isFinite)).toBe(true);
  });
});

test("a damaged Server-Timing value gives only named metrics", async () => {
  await fuzz(['total;dur=12.5, db;dur=3;desc="3 \\"queries\\", cached", miss'], 600, (text) => {
    for (const { name, ms } of decodeServerTiming(text)) expect(name !== "" && Number.isFinite(ms ?? 0)).toBe(true);
  });
});

test("a secret stays masked whatever follows it", async () => {
  await fuzz(['"user": {"tags": [1, "a\\"b"], "next": "/a?b=c"}}'], 600, (text) => {
    expect(maskBody(`{"password": "hunter2", ${text}`)).not.toContain("hunter2");
  });
});
