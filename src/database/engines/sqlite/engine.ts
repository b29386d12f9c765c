import type { Engine } from "../engine.ts";
import { sqliteServer } from "./connect/server.ts";
import { dialect } from "./dialect.ts";
import { parseSqlitePlan } from "./plan.ts";

export const sqlite: Engine = {
  name: "sqlite",
  product: "SQLite",
  aliases: /sqlite|spatialite/i,
  canAnalyze: false,
  maxNameLength: Number.POSITIVE_INFINITY,
  defaultSchema: null,
  dialect,
  plans: {
    signature: /^\d+ \d+ \d+ [A-Z]/,
    parse: parseSqlitePlan,
    mayScan: (stored) => /SCAN|AUTOMATIC/.test(stored),
    outline: { actor: "SQLite" },
  },
  indexing: { likeCollation: "nocase", expressions: true, unindexable: /^json/, search: "an FTS5 table" },
  network: null,
  withDefaults: (given) => ({ dbname: "", ...given }),
  serverAt: () => sqliteServer,
  loadDriver: async () => (await import("./store/driver.ts")).driver,
};
