// The advice for plans that Postgres makes of Django's SQL, and proof that the planner then uses the advised index.

import { beforeAll, describe, expect, test } from "vitest";
import { withClient } from "../../scripts/lib/postgres.js";
import { COMMAND_LINE } from "../../src/common/vocabulary.ts";
import { postgres } from "../../src/database/engines/postgres/engine.ts";
import { parsePlan } from "../../src/database/engines/postgres/plan/parse.ts";
import { openPostgresStore } from "../../src/database/engines/postgres/store/driver.ts";
import { indexSql } from "../../src/database/engines/postgres/store/index-sql.ts";
import { observePlan } from "../../src/evidence/plan/observations.ts";
import { describeIndex } from "../../src/rules/indexes/advice.ts";
import { inferredNames } from "../../src/rules/indexes/names.ts";
import { judgeScans } from "../../src/rules/indexes/scans.ts";
import { databaseUrl, query, scratchDatabase } from "../support/recording.js";

const SCHEMA = `
  CREATE EXTENSION pg_trgm;
  CREATE TABLE shop_buyer (id int PRIMARY KEY, name varchar(40));
  INSERT INTO shop_buyer SELECT n, 'buyer ' || n FROM generate_series(1, 3000) n;
  CREATE TABLE shop_sale (
    id int PRIMARY KEY, buyer_id int REFERENCES shop_buyer, code varchar(40) COLLATE "en-x-icu", "Label" text, state varchar(10),
    paid boolean, till int, shelf int, sold_at timestamptz, voided_at timestamptz, extra jsonb
  );
  INSERT INTO shop_sale
  SELECT n, n % 3000 + 1, md5(n::text), 'label ' || n, CASE WHEN n % 500 = 0 THEN 'failed' ELSE 'state' || n % 2 END,
         n % 2 = 0, n % 13, n % 17, timestamptz '2025-01-01' + n * interval '10 minutes',
         CASE WHEN n % 1000 = 0 THEN now() END, jsonb_build_object('batch', n)
  FROM generate_series(1, 30000) n;
  ANALYZE`;
const where = (condition) => `SELECT * FROM shop_sale WHERE ${condition}`;
const JOINED = "SELECT * FROM shop_sale JOIN shop_buyer ON (shop_sale.buyer_id = shop_buyer.id)";
const BY_DAY = "(sold_at AT TIME ZONE 'UTC')::date = '2025-02-03'";

let database;
beforeAll(async () => {
  database = await scratchDatabase();
  await query(database, SCHEMA);
}, 60_000);

/** In a transaction that is rolled back: runs `before`, plans, runs `since`, judges, and plans again with the advice. */
function judge(sql, { before = "", since = "", options = "" } = {}) {
  return withClient(databaseUrl(database), async (client) => {
    const types = { getTypeParser: () => (text) => text };
    const run = async (text, values) => (await client.query({ text, values, types })).rows;
    const store = await client.query(`BEGIN; ${before}`).then(() => openPostgresStore({ run }, "public", {}));
    const planNow = async () => (await run(`EXPLAIN ${options} ${sql}`)).map((row) => row["QUERY PLAN"]).join("\n");
    const plan = parsePlan(await planNow());
    await client.query(since);
    const catalog = await store.catalog(["shop_sale", "shop_buyer"]);
    const observations = observePlan(plan, (table) => catalog.get(table)?.rows ?? null);
    const tuning = await store.tuning(["shop_sale"]);
    const scans = judgeScans({ engine: postgres, catalog, tuning, canPlan: () => true, say: COMMAND_LINE }, null, {
      plan,
      observations,
    });
    expect(scans, plan.text).toHaveLength(1);
    const { verdict } = scans[0];
    if (!verdict.advice) return verdict;
    await client.query(indexSql(verdict.advice).replace("INDEX ON", "INDEX advised ON"));
    return { ...verdict, ...describeIndex(verdict.advice, inferredNames(catalog)), planAfter: await planNow() };
  });
}

describe("an index is advised, and then used", () => {
  test.each([
    [where("code = 'x'"), 'models.Index(fields=["code"], name="shop_sale_code_idx")'],
    [where("buyer_id = 7"), 'fields=["buyer"]'],
    [where("buyer_id IN (7, 8, 9)"), 'fields=["buyer"]'],
    [where("buyer_id = 7 OR buyer_id = 8"), 'fields=["buyer"]'],
    [where(`"Label" = 'a AND (b'`), 'fields=["Label"]'],
    [where("state = 'failed'"), 'fields=["state"]'],
    [where("paid AND buyer_id = 7"), 'fields=["buyer"]'],
    [where("till = 1 AND shelf = 2"), 'fields=["shelf", "till"]'],
    [where("buyer_id = 7 AND length(code) > 3"), 'fields=["buyer"]'],
    [where("sold_at BETWEEN '2025-02-03' AND '2025-02-05'"), 'fields=["sold_at"]'],
    [where("till = 1 AND sold_at < '2025-01-20'"), 'fields=["till", "sold_at"]'],
    [where("buyer_id = 7 ORDER BY sold_at DESC LIMIT 3"), 'fields=["buyer", "-sold_at"]'],
    [where("voided_at IS NULL ORDER BY sold_at DESC LIMIT 3"), 'fields=["-sold_at"]'],
    [where("voided_at IS NULL AND sold_at < '2025-01-03'"), 'fields=["sold_at"]'],
    ["SELECT * FROM shop_sale ORDER BY sold_at LIMIT 1", 'fields=["sold_at"]'],
    [where("paid ORDER BY sold_at DESC LIMIT 3"), 'fields=["paid", "-sold_at"]'],
    ["SELECT * FROM shop_sale ORDER BY sold_at DESC, id DESC LIMIT 20", 'fields=["-sold_at", "-id"]'],
    [`${JOINED} ORDER BY shop_sale.sold_at LIMIT 20`, 'fields=["sold_at"]'],
    [`${JOINED} WHERE shop_buyer.name = 'buyer 7'`, 'fields=["buyer"]'],
    [where("id = 5 OR code = 'x'"), 'fields=["code"]'],
    ["SELECT (SELECT max(U0.till) FROM shop_sale U0 WHERE U0.buyer_id = b.id) FROM shop_buyer b", 'fields=["buyer"]'],
    ["UPDATE shop_sale SET paid = true WHERE code = 'x'", 'fields=["code"]'],
    [where("code::text LIKE 'abc%'"), 'fields=["code"], opclasses=["text_pattern_ops"]'],
    [where("code::text LIKE '%abcd%'"), 'GinIndex(fields=["code"], opclasses=["gin_trgm_ops"]'],
    [where("UPPER(code::text) = UPPER('x')"), 'models.Index(Upper("code")'],
    [where("UPPER(code::text) LIKE UPPER('abc%')"), 'models.Index(OpClass(Upper("code"), name="text_pattern_ops")'],
    [where("UPPER(code::text) LIKE UPPER('%abcd%')"), 'GinIndex(OpClass(Upper("code"), name="gin_trgm_ops")'],
    [where("buyer_id::varchar = '7'"), 'Cast("buyer", models.CharField())'],
    [where(BY_DAY), 'TruncDate("sold_at")'],
    [where(`extra @> '{"batch": 7}'`), 'GinIndex(fields=["extra"]'],
  ])("for %s", async (sql, declaration) => {
    const found = await judge(sql);
    expect(found.declaration, found.reason).toContain(declaration);
    expect(found.declaration).toMatch(/ name="[a-z]\w{0,29}"\)$/);
    expect(found.unusable).toBeNull();
    expect(found.planAfter).toMatch(/(?:using|on) advised/);
  });

  test("beside a soft delete that no row has had yet", async () => {
    const before = "UPDATE shop_sale SET voided_at = NULL WHERE voided_at IS NOT NULL; ANALYZE shop_sale";
    const found = await judge(where("voided_at IS NULL AND sold_at < '2025-01-03'"), { before });
    expect(found.declaration, found.reason).toContain('fields=["sold_at"]');
  });

  test("from a VERBOSE plan", async () => {
    const found = await judge(where("buyer_id = 7 ORDER BY sold_at DESC LIMIT 3"), { options: "(VERBOSE)" });
    expect(found.declaration).toContain('fields=["buyer", "-sold_at"]');
  });

  test("for a JSON key, once its rows have been counted", async () => {
    const found = await judge(where("(extra -> 'batch') = '7'"), { options: "(ANALYZE)" });
    expect(found.declaration).toContain('models.F("extra__batch")');
    expect(found.planAfter).toMatch(/(?:using|on) advised/);
  });
});

describe("an index that is there cannot serve", () => {
  const INVALID = "(code); UPDATE pg_index SET indisvalid = false WHERE indexrelid = 'old'::regclass";
  test.each([
    ["(code)", "UPPER(code::text) = 'X'", "old holds code, but the query compares UPPER(code)"],
    ["(lower(code))", "UPPER(code::text) = 'X'", "old holds LOWER(code), but the query compares UPPER(code)"],
    ["(sold_at)", BY_DAY, "old holds sold_at, but the query compares sold_at::date"],
    ["(code)", "code::text LIKE 'abc%'", "old is ordered by a collation"],
    ["(code varchar_pattern_ops)", "code::text LIKE '%abcd'", "starts with a wildcard"],
    ["USING gin (code gin_trgm_ops)", "UPPER(code::text) LIKE '%ABCD%'", "old holds code, but"],
    ["(code, buyer_id)", "buyer_id = 7", "old starts with code"],
    ["(code) WHERE paid", "code = 'x'", "old is partial"],
    [INVALID, "code = 'x'", "old is invalid"],
  ])("%s, for %s", async (index, condition, why) => {
    const found = await judge(where(condition), { before: `CREATE INDEX old ON shop_sale ${index}` });
    expect(found.unusable, found.reason).toContain(why);
    expect(found.planAfter).toMatch(/(?:using|on) advised/);
  });
});

describe("a pass through a whole index, for a column that is not its first", () => {
  const before = "CREATE INDEX old ON shop_sale (till, buyer_id); SET LOCAL enable_seqscan = off;";
  const observe = async (sql) => {
    const plan = await withClient(databaseUrl(database), async (client) => {
      await client.query(`BEGIN; ${before}`);
      return (await client.query(`EXPLAIN ${sql}`)).rows.map((row) => row["QUERY PLAN"]).join("\n");
    });
    expect(plan).toContain("Index Cond");
    return observePlan(parsePlan(plan), () => 30_000);
  };
  const WIDE = "CREATE INDEX old ON shop_sale (code, buyer_id); SET LOCAL enable_seqscan = off;";

  test("is seen past the filter of a soft-delete manager", async () => {
    const found = await judge(where("voided_at IS NULL AND buyer_id = 7"), {
      before: `${WIDE} SET LOCAL enable_bitmapscan = off`,
    });
    expect(found.declaration).toContain('fields=["buyer"]');
  });

  test("or for its order alone, under a LIMIT that few rows fill", async () => {
    const found = await judge(where("buyer_id = 7 ORDER BY id DESC LIMIT 5"), {
      before: "SET LOCAL enable_sort = off",
    });
    expect(found.declaration).toContain('fields=["buyer"]');
  });

  test.each(["bitmapscan", "indexscan"])("is as good as a scan, with %s off", async (kind) => {
    const found = await judge(where("buyer_id = 7"), { before: `${WIDE} SET LOCAL enable_${kind} = off` });
    expect(found.unusable).toBe("old starts with code, and has buyer_id only after it");
    expect(found.planAfter).toMatch(/(?:using|on) advised/);
  });

  test.each(["till = 1", "till = 1 AND buyer_id = 7", "till < 9", "id < 20000", "till = 1 AND paid ORDER BY buyer_id"])(
    "is not seen in %s",
    async (condition) => expect(await observe(where(condition))).toEqual([]),
  );
});

describe("no index is advised", () => {
  test.each([
    ["(code)", where("code = 'x'")],
    ["(code, till)", where("code = 'x'")],
    ["USING hash (code)", where("code = 'x'")],
    ["(buyer_id)", where("buyer_id = 7 ORDER BY sold_at DESC LIMIT 3")],
    ["(paid, code)", where("paid AND code = 'x'")],
    ["(code) WHERE paid", where("paid AND code = 'x'")],
    ["(code) WHERE code IS NOT NULL", where("code = 'x'")],
    ["(id) WHERE state = 'failed'", where("state = 'failed'")],
    ["(upper(code))", where("UPPER(code::text) = 'X'")],
    ["(code varchar_pattern_ops)", where("code::text LIKE 'abc%'")],
    ['("Label")', where(`"Label" LIKE 'label 777%'`)],
    ["USING gin (upper(code) gin_trgm_ops)", where("UPPER(code::text) LIKE '%ABCD%'")],
    ["(sold_at)", "SELECT * FROM shop_sale ORDER BY sold_at DESC, id DESC LIMIT 20"],
    ["(buyer_id)", `${JOINED} WHERE shop_buyer.name = 'buyer 7'`],
  ])("when %s was added since the plan of %s", async (index, sql) => {
    const found = await judge(sql, { since: `CREATE INDEX added ON shop_sale ${index}` });
    expect(found.reason).toMatch(/^added fits already/);
  });

  test.each([
    ["SELECT count(*) FROM shop_sale", "no condition"],
    ["SELECT * FROM shop_sale ORDER BY sold_at", "no condition"],
    [JOINED, "its join wants 100%"],
    [where("paid"), "keeps 50%"],
    [where("state = 'state1'"), "keeps 50%"],
    [where("UPPER(state::text) = 'STATE1'"), "narrow the rows enough"],
    [where("paid AND length(code) = 3"), "an expression over code"],
    [where("EXTRACT(MONTH FROM sold_at AT TIME ZONE 'UTC') = 3"), "an expression over sold_at"],
    [where("code = 'x' OR buyer_id = 7"), "code, buyer_id have none"],
    [where("till = shelf"), "cannot serve"],
    [where("code::text LIKE '%f_f_f%'"), "cannot serve"],
    [where("(extra -> 'batch') = '7'"), "can only guess"],
    ["SELECT * FROM shop_sale ORDER BY sold_at LIMIT 10 OFFSET 20000", "OFFSET reach 67%"],
  ])("for %s", async (sql, reason) => {
    const found = await judge(sql);
    expect(found.reason, found.declaration).toContain(reason);
  });

  test("on values too long for a B-tree", async () => {
    const before = `UPDATE shop_sale SET "Label" = repeat(code, 20); ANALYZE shop_sale`;
    expect((await judge(where(`"Label" = 'x'`), { before })).reason).toContain("too long");
  });

  test("on the planner's guess for a table that was never analysed", async () => {
    const before = "DELETE FROM pg_statistic WHERE starelid = 'shop_sale'::regclass";
    expect((await judge(where("state = 'state1'"), { before })).reason).toContain("run ANALYZE");
  });
});
