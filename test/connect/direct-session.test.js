import { beforeAll } from "vitest";
import { databaseUrl, query, scratchDatabase } from "../support/recording.js";
import { sessionContract } from "./session-contract.js";
import { isolated, silkTables } from "./support.js";

let database;
beforeAll(async () => {
  database = await scratchDatabase();
  await query(database, silkTables());
});

sessionContract({
  options: () => isolated({ db: databaseUrl(database) }),
  observe: (statement) => query(database, statement),
});
