import { readdirSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { connect } from "../../src/database/connect/connect.ts";
import { sessionContract } from "../connect/session-contract.js";
import { silkTables } from "../connect/support.js";
import { docker, PASSWORD, startDatabase, withEngine } from "./support/containers.js";

let database;
beforeAll(async () => {
  database = await startDatabase("unpublished");
});
afterAll(() => database.stop());

describe("through docker exec", () => {
  sessionContract({
    options: () => withEngine({ container: "unpublished" }),
    observe: async (statement) => JSON.parse(database.psql(`SELECT coalesce(json_agg(r), '[]') FROM (${statement}) r`)),
  });
});

/** The command lines of this process's children. */
function children() {
  const tasks = readdirSync("/proc/self/task");
  const ids = tasks.flatMap((task) => readFileSync(`/proc/self/task/${task}/children`, "utf8").match(/\d+/g) ?? []);
  return ids.map((id) => readFileSync(`/proc/${id}/cmdline`, "utf8")).filter((line) => line.startsWith("docker"));
}

test("one psql serves the session, has no password in its arguments, and is gone afterwards", async () => {
  const { session } = await connect(withEngine({ container: "unpublished" }));
  await session.run("SELECT 1");
  expect(children()).toEqual([expect.stringContaining("psql")]);
  expect(children()[0]).not.toContain(PASSWORD);
  await session.close();
  expect(children()).toEqual([]);
  expect(docker(["top", "unpublished"])).not.toContain("psql");
});

test("text is converted from a database that is not UTF-8", async () => {
  database.psql(`CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0;\n\\connect latin\n${silkTables()}`);
  const { session } = await connect(withEngine({ container: "unpublished", db: "latin" }));
  const rows = await session.run("SELECT $1::text AS text", ["café"]).finally(() => session.close());
  expect(rows).toEqual([{ text: "café" }]);
});
