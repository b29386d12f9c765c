import { databaseUrl, query, scratchDatabase } from "../support/recording.js";
import { POSTGRES_DUMP } from "./snapshots.js";
import { sweep } from "./sweep.js";

const database = await scratchDatabase("main");

await sweep({
  recording: "main",
  values: { "--schema": "public", "--app-db": database },
  async prepare(script) {
    await query(database, script);
    return { flags: ["--db", databaseUrl(database)], dump: () => query(database, POSTGRES_DUMP) };
  },
});
