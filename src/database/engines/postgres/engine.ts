import type { ServerEngine } from "../engine.ts";
import { withDefaults } from "./connect/defaults.ts";
import { network } from "./connect/network.ts";
import { postgresServer } from "./connect/server.ts";
import { dialect } from "./dialect.ts";
import { parsePlan } from "./plan/parse.ts";

export const postgres: ServerEngine = {
  name: "postgres",
  product: "Postgres",
  aliases: /postgres|postgis|pgsql|psql|psycopg|timescale/i,
  canAnalyze: true,
  maxNameLength: 63,
  defaultSchema: "public",
  dialect,
  plans: {
    signature: /^[A-Z].*\(cost=|^\[\{'Plan'/,
    parse: parsePlan,
    mayScan: (stored, table) => /Seq Scan|Index.Cond|Filter/.test(stored) && stored.includes(table),
    outline: null,
  },
  indexing: null,
  network,
  withDefaults,
  serverAt: postgresServer,
  loadDriver: async () => (await import("./store/driver.ts")).driver,
};
