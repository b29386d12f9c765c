import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadRecording, startPostgres, withClient } from "../../scripts/lib/postgres.js";
import { connect } from "../../src/database/connect/connect.ts";
import { openPostgresStore } from "../../src/database/engines/postgres/store/driver.ts";
import { openPsqlSession } from "../../src/database/engines/postgres/store/psql-session.ts";
import { isolated } from "../connect/support.js";
import { runCli } from "../support/cli.js";
import { requirePostgres } from "./support/programs.js";

const STATEMENT = "SELECT * FROM traffic_pageview WHERE visitor = 'v1234'";
const INDEX = { table: "traffic_pageview", columns: ["visitor"], descending: [], method: "btree", transform: null };

let server;
let bin;
const sql = (statement) => withClient(server.url("main"), (client) => client.query(statement));
const explain = async (...args) => (await runCli(["explain", ...args, "--db", server.url("main")])).stdout;
const trialOf = async (...args) => JSON.parse(await explain(...args, "--json")).plans[0].indexes[0].trial;

beforeAll(async () => {
  bin = join(requirePostgres().home, "bin");
  server = await startPostgres({ bin });
  await loadRecording(server, "main");
});
afterAll(() => server?.stop());

test("HypoPG is not installed just because the server has it", async () => {
  expect(await trialOf("/traffic/visitor/", "--live")).toBeNull();
  expect((await sql("SELECT FROM pg_extension WHERE extname = 'hypopg'")).rowCount).toBe(0);
});

describe("with HypoPG in a schema of its own", () => {
  beforeAll(() => sql('CREATE SCHEMA "Tools"; CREATE EXTENSION hypopg SCHEMA "Tools"'));

  test.each(["/traffic/visitor/latest/", "/traffic/url/any-case/", "/traffic/ticket/as-text/"])(
    "--live shows the cost of %s before and after",
    async (path) => {
      const { used, costBefore, costAfter } = await trialOf(path, "--live");
      expect(used).toBe(true);
      expect(costAfter).toBeLessThan(costBefore / 2);
      expect(await explain(path, "--live")).toMatch(/HypoPG +With this index the plan's cost falls from [\d,]+ to/);
    },
  );

  test("a stored plan is not tried", async () => expect(await trialOf("/traffic/visitor/")).toBeNull());

  test("an index that it cannot try is still advised", async () => {
    expect(await explain("/traffic/url/ending/", "--live")).toMatch(/gin_trgm_ops[\s\S]*HypoPG +It cannot try this/);
  });

  const routes = {
    direct: async () => (await connect(isolated({ db: server.url("main") }))).session,
    psql: () => openPsqlSession({ program: join(bin, "psql"), args: [server.url("main")], env: {} }),
  };
  test.each(Object.keys(routes))("the %s connection keeps no hypothetical index", async (route) => {
    const session = await routes[route]();
    onTestFinished(() => session.close());
    const store = await openPostgresStore(session, "public", {});
    expect((await store.tuning([INDEX.table])).get(INDEX.table).indexes).not.toEqual([]);
    expect((await store.explainWithIndex(STATEMENT, INDEX)).plan).toMatch(/<\d+>btree/);
    expect((await store.explainWithIndex("SELECT no_such_column", INDEX)).failure).toContain("no_such_column");
    expect(await session.run('SELECT * FROM "Tools".hypopg()')).toEqual([]);

    const interrupted = store.explainWithIndex(STATEMENT, INDEX);
    await session.close();
    expect((await interrupted).failure).toBeNull();
  });
});
