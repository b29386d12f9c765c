import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { InspectError } from "../../common/errors.ts";
import { shellWord } from "../../common/shell.ts";
import type { Keywords } from "./libpq/connection-string.ts";
import type { Server } from "./server.ts";

const IN_MEMORY = ":memory:";

export const sqliteServer: Server = {
  engine: "sqlite",
  user: "",
  hasPassword: false,
  label: (path) => path,
  flags: (path) => `--db ${shellWord(path)}`,
  async open(path) {
    if (path === IN_MEMORY) {
      const message = "The SQLite database is in Django's memory, where nothing else can read it.";
      throw new InspectError("no-database", message, "Give it a file as its NAME.");
    }
    return (await import("../store/sqlite/session.ts")).openSqliteSession(path);
  },
};

/** Makes the path of a SQLite file absolute, and leaves any other database alone. */
export function withFileFrom(folder: string, keywords: Keywords): Keywords {
  const { engine, dbname = IN_MEMORY } = keywords;
  if (engine !== "sqlite") return keywords;
  if (dbname === IN_MEMORY) return { engine, dbname };
  const path = resolve(folder, dbname);
  // sqlite:///srv/app/db.sqlite3 is relative, and nearly always meant as absolute.
  return {
    engine,
    dbname: !existsSync(path) && dbname.includes("/") && existsSync(`/${dbname}`) ? resolve("/", dbname) : path,
  };
}
