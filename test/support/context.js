// Reports run in this process, for tests that ask for hundreds of them.
import { afterAll } from "vitest";
import { connect } from "../../src/connect/connect.ts";
import { Checkout } from "../../src/project/checkout.ts";
import { openPostgresStore } from "../../src/store/postgres/store.ts";
import { appDirectory, databaseUrl } from "./recording.js";

const open = [];
afterAll(() => Promise.all(open.map((store) => store.close())));

export async function openContext(database = "main", { source = appDirectory, ...options } = {}) {
  const connection = await connect({ db: databaseUrl(database), projectRoot: null, cwd: ".", env: {} });
  const store = await openPostgresStore(connection.session, connection.schema, connection.silkColumns);
  open.push(store);
  return { store, checkout: new Checkout(source, []), roots: [], silkUrl: null, all: true, reveal: true, ...options };
}
