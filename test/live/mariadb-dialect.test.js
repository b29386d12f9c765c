import mysql from "mysql2/promise";
import { afterAll } from "vitest";
import { loadRecording, startPostgres } from "../../scripts/lib/postgres.js";
import { advisedPlansSuite } from "../dialects/advised-plans-suite.js";
import { anyValuesSuite } from "../dialects/any-values-suite.js";
import { loopsSuite } from "../dialects/loops-suite.js";
import { recordingSuite } from "../dialects/recording-suite.js";
import { scansSuite } from "../dialects/scans-suite.js";
import { openContext } from "../support/context.js";
import { mariadbQuery, mariadbUrl, scratchMariadb } from "../support/recording.js";

const connection = await mysql.createConnection(mariadbUrl());
const postgres = await startPostgres();
await loadRecording(postgres, "main");
afterAll(() => Promise.all([connection.end(), postgres.stop()]));

const rowsOf = async (sql) => (await connection.query({ sql, rowsAsArray: true }))[0];
const planOf = async (sql) =>
  (await rowsOf(`EXPLAIN ${sql}`)).map((row) => row.map((value) => value ?? "None").join(" ")).join("\n");

const subject = {
  engine: "mysql",
  recording: "mariadb",
  leastRebuilt: 0.88,
  open: () => openContext(null, { db: mariadbUrl() }),
  openPostgres: () => openContext(null, { db: postgres.url("main") }),
  quote: (value) => mysql.escape(value),
  select: async (literal) => (await rowsOf(`SELECT ${literal}`))[0][0],
  accepts: planOf,
  planOf,
  analyzed: { source: "analyze", problem: null },
  advice: { "/traffic/ticket/as-text/": { rule: "unusable-index", says: "without the cast" } },
  withIndex: async (keys) => {
    const copy = await scratchMariadb("mariadb");
    await mariadbQuery(copy, `CREATE INDEX advised ON traffic_pageview (${keys})`);
    return openContext(null, { db: mariadbUrl(copy) });
  },
};

recordingSuite(subject);
loopsSuite(subject);
anyValuesSuite(subject);
scansSuite(subject);
advisedPlansSuite(subject.open, { canAnalyze: true });
