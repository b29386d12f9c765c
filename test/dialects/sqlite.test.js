import Database from "libsql";
import { afterAll, expect } from "vitest";
import { withSqlite } from "../../scripts/lib/sqlite.js";
import { openContext } from "../support/context.js";
import { scratchSqliteFile, sqliteFile } from "../support/recording.js";
import { advisedPlansSuite } from "./advised-plans-suite.js";
import { anyValuesSuite } from "./any-values-suite.js";
import { loopsSuite } from "./loops-suite.js";
import { recordingSuite } from "./recording-suite.js";
import { scansSuite } from "./scans-suite.js";

const database = new Database(`file:${sqliteFile()}?mode=ro`);
afterAll(() => database.close());
const rowsOf = (sql) => database.prepare(sql).raw().all();
const planOf = (sql) =>
  rowsOf(`EXPLAIN QUERY PLAN ${sql}`)
    .map((row) => row.join(" "))
    .join("\n");

const subject = {
  engine: "sqlite",
  recording: "sqlite",
  leastRebuilt: 0.88,
  open: () => openContext(null, { db: sqliteFile() }),
  openPostgres: () => openContext("main"),
  quote: (value) => `'${value.replaceAll("'", "''")}'`,
  select: (literal) => rowsOf(`SELECT ${literal}`)[0][0],
  accepts: planOf,
  planOf,
  analyzed: { source: "stored", problem: expect.stringContaining("SQLite cannot measure") },
  advice: {
    "/traffic/url/any-case/": {
      rule: "unusable-index",
      says: 'Collate("url", "nocase")',
      keys: '("url" COLLATE "nocase")',
    },
    "/traffic/ticket/as-text/": {
      rule: "unusable-index",
      says: 'Cast("ticket", models.TextField())',
      keys: '(CAST("ticket" AS text))',
    },
  },
  withIndex: (keys) => {
    const db = scratchSqliteFile();
    withSqlite(db, (copy) => copy.exec(`CREATE INDEX advised ON traffic_pageview (${keys})`));
    return openContext(null, { db });
  },
};

recordingSuite(subject);
loopsSuite(subject);
anyValuesSuite(subject);
scansSuite(subject);
advisedPlansSuite(subject.open, { canAnalyze: false });
