import { withClient } from "../../scripts/lib/postgres.js";
import { databaseUrl, scratchDatabase } from "../support/recording.js";
import { storeContract } from "./store-contract.js";

storeContract({
  engine: "postgres",
  db: () => databaseUrl("main"),
  rows: (url, sql) => withClient(url, async (client) => (await client.query(sql)).rows),
  scratch: async () => databaseUrl(await scratchDatabase("main")),
});
