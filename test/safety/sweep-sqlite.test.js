import { dirname } from "node:path";
import { withSqlite } from "../../scripts/lib/sqlite.js";
import { scratchSqliteFile } from "../support/recording.js";
import { folderSnapshot } from "./snapshots.js";
import { sweep } from "./sweep.js";

const file = scratchSqliteFile();

await sweep({
  recording: "sqlite",
  values: { "--schema": "main", "--app-db": file },
  async prepare(script) {
    withSqlite(file, (database) => database.exec(script));
    return { flags: ["--db", file], dump: () => folderSnapshot(dirname(file)) };
  },
});
