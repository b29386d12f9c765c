import type { ServerEngine } from "../engine.ts";
import { network } from "./connect/network.ts";
import { mysqlServer } from "./connect/server.ts";
import { dialect } from "./dialect.ts";
import { parseMysqlRows } from "./plan/rows.ts";
import { parseMysqlTree } from "./plan/tree.ts";

/** MySQL and MariaDB. */
export const mysql: ServerEngine = {
  name: "mysql",
  product: "MySQL",
  aliases: /mysql|mariadb/i,
  canAnalyze: true,
  maxNameLength: 64,
  defaultSchema: null,
  dialect,
  plans: {
    signature: /^(?:\d+ [A-Z]|-> )/,
    parse: (stored) => parseMysqlTree(stored) ?? parseMysqlRows(stored),
    mayScan: (stored) => /ALL |index | scan on /.test(stored),
    outline: { actor: "The server" },
  },
  indexing: { likeCollation: null, expressions: false, unindexable: /text|blob|json/, search: "a FULLTEXT index" },
  network,
  withDefaults: (given) => given,
  serverAt: mysqlServer,
  loadDriver: async () => (await import("./store/driver.ts")).driver,
};
