import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { freePort } from "../../scripts/lib/free-port.js";
import { startPostgres, withClient } from "../../scripts/lib/postgres.js";
import { sessionContract } from "../connect/session-contract.js";
import { addDatabase, isolated, reached, refusal, sql } from "../connect/support.js";
import { requireProgram } from "./support/programs.js";

let server;
let pooler;
let folder;
let port;
const url = (database, password = server.password) => `postgres://postgres:${password}@127.0.0.1:${port}/${database}`;

beforeAll(async () => {
  const program = requireProgram("pgbouncer");
  server = await startPostgres();
  await addDatabase(server, "shop");
  port = await freePort();
  folder = mkdtempSync(join(tmpdir(), "silk-pgbouncer-"));
  chmodSync(folder, 0o755);
  const upstream = `host=127.0.0.1 port=${server.port} dbname=shop`;
  const settings = [
    ...[
      "[databases]",
      `shop = ${upstream}`,
      `single = ${upstream} pool_size=1`,
      "[pgbouncer]",
      "pool_mode = transaction",
    ],
    ...["listen_addr = 127.0.0.1", `listen_port = ${port}`, "unix_socket_dir ="],
    ...["auth_type = scram-sha-256", `auth_file = ${join(folder, "users.txt")}`],
  ];
  writeFileSync(join(folder, "users.txt"), `"postgres" "${server.password}"\n`);
  writeFileSync(join(folder, "pgbouncer.ini"), `${settings.join("\n")}\n`);
  pooler = spawn(program, ["--user=nobody", join(folder, "pgbouncer.ini")], { stdio: "ignore" });
  await vi.waitFor(() => withClient(url("shop"), (client) => client.query("SELECT 1")), { timeout: 20_000 });
});

afterAll(async () => {
  if (pooler?.kill("SIGKILL")) await once(pooler, "exit");
  await server?.stop();
  if (folder) rmSync(folder, { recursive: true });
});

describe("through PgBouncer in transaction mode", () => {
  sessionContract({
    options: () => isolated({ db: url("shop") }),
    observe: (statement) => sql(server, "shop", statement),
  });
});

test("the app gets its server connection back unchanged", async () => {
  const state = () =>
    withClient(url("single"), async (client) => {
      const { rows } = await client.query(`SELECT pg_backend_pid() AS pid,
        (SELECT json_object_agg(name, setting) FROM pg_settings) AS settings,
        (SELECT count(*) FROM pg_prepared_statements) AS prepared`);
      return rows;
    });
  const before = await state();
  const options = isolated({ db: `${url("single")}?options=-c%20search_path%3Dpublic` });
  expect(await reached(options)).toMatchObject({ database: "shop" });
  expect(await state()).toEqual(before);
});

test("its refusals are told apart", async () => {
  expect((await refusal(isolated({ db: url("shop", "wrong") }))).code).toBe("authentication");
  expect((await refusal(isolated({ db: url("nope") }))).message).toContain("does not exist");
});
