// Reports run in this process, for tests that ask for hundreds of them.

import { afterAll } from "vitest";
import { stopContaining } from "../../src/common/bugs.ts";
import { COMMAND_LINE } from "../../src/common/vocabulary.ts";
import { openStore } from "../../src/database/connect/open.ts";
import { Checkout } from "../../src/source/checkout.ts";
import { appDirectory, databaseUrl } from "./recording.js";

// A bug should fail its test, not become a note.
stopContaining();

const open = [];
afterAll(() => Promise.all(open.map((store) => store.close())));

export async function openContext(database = "main", { source = appDirectory, db, ...options } = {}) {
  const { store } = await openStore({ db: db ?? databaseUrl(database), projectRoot: null, cwd: ".", env: {} });
  open.push(store);
  const checkout = new Checkout(source, []);
  return { store, checkout, roots: [], silkUrl: null, all: true, reveal: true, say: COMMAND_LINE, ...options };
}
