import pg from "pg";
import { afterAll } from "vitest";
import { databaseUrl } from "./recording.js";

const clients = new Map();
afterAll(() => Promise.all([...clients.values()].map(async (client) => (await client).end())));

async function connectTo(database) {
  const client = new pg.Client(databaseUrl(database));
  await client.connect();
  await client.query("SET default_transaction_read_only = on");
  return client;
}

/** The plan of one statement, or null if the server rejects it. */
export async function planOf(database, sql, options = "") {
  if (!clients.has(database)) clients.set(database, connectTo(database));
  try {
    const client = await clients.get(database);
    const { rows } = await client.query({ text: `EXPLAIN ${options} ${sql}`, queryMode: "extended" });
    return rows.map((row) => row["QUERY PLAN"]).join("\n");
  } catch {
    return null;
  }
}

/** The planner prints every constant in one spelling, so two statements mean the same when these are equal. */
export function meaningOf(database, sql) {
  return planOf(database, sql, "(VERBOSE, COSTS OFF)");
}
