import { withSqlite } from "../../scripts/lib/sqlite.js";
import { scratchSqliteFile, sqliteFile } from "../support/recording.js";
import { storeContract } from "./store-contract.js";

storeContract({
  engine: "sqlite",
  db: sqliteFile,
  rows: (file, sql) => withSqlite(file, (database) => database.prepare(sql).all()),
  scratch: scratchSqliteFile,
});
