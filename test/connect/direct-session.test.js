import { beforeAll } from "vitest";
import { connect } from "../../src/connect/connect.ts";
import { databaseUrl, query, scratchDatabase } from "../support/recording.js";
import { sessionContract } from "./session-contract.js";
import { isolated, silkTables } from "./support.js";

let database;
beforeAll(async () => {
  database = await scratchDatabase();
  await query(database, silkTables());
});

sessionContract({
  open: async () => (await connect(isolated({ db: databaseUrl(database) }))).session,
  observe: (statement) => query(database, statement),
});
