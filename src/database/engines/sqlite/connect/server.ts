import { InspectError } from "../../../../common/errors.ts";
import { shellWord } from "../../../../common/shell.ts";
import type { Server } from "../../../connect/server.ts";
import { IN_MEMORY } from "./file-names.ts";

export const sqliteServer: Omit<Server, "engine"> = {
  user: "",
  hasPassword: false,
  label: (path) => path,
  flags: (path) => `--db ${shellWord(path)}`,
  async open(path) {
    if (path === IN_MEMORY) {
      const message = "The SQLite database is in Django's memory, where nothing else can read it.";
      throw new InspectError("no-database", message, "Give it a file as its NAME.");
    }
    return (await import("../store/session.ts")).openSqliteSession(path);
  },
};
