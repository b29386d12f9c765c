import { chmodSync, chownSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generate } from "selfsigned";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startPostgres } from "../../scripts/lib/postgres.js";
import { addDatabase, isolated, reached, refusal, sql } from "./support.js";

const ACCESS_RULES = `local all all trust
hostssl all certified 127.0.0.1/32 cert
hostssl all encrypted 127.0.0.1/32 scram-sha-256
hostnossl all plain 127.0.0.1/32 scram-sha-256
host all postgres 127.0.0.1/32 scram-sha-256
`;

let server;
let sockets;
let files;

function certificate(commonName) {
  const extensions = [
    { name: "basicConstraints", cA: true },
    { name: "subjectAltName", altNames: [{ type: 2, value: commonName }] },
  ];
  return generate([{ name: "commonName", value: commonName }], { keyType: "ec", algorithm: "sha256", extensions });
}

beforeAll(async () => {
  sockets = mkdtempSync(join(tmpdir(), "silk-socket-"));
  chmodSync(sockets, 0o777);
  server = await startPostgres({ password: "secret", flags: ["-c", `unix_socket_directories=${sockets}`] });
  await addDatabase(server, "shop");
  const [own, client, stranger] = await Promise.all(["localhost", "certified", "stranger"].map(certificate));
  files = {
    "server.crt": own.cert,
    "stranger.crt": stranger.cert,
    "client.crt": client.cert,
    "client.key": client.private,
  };

  const { uid, gid } = statSync(server.directory);
  const serverFiles = {
    "server.crt": own.cert,
    "server.key": own.private,
    "clients.crt": client.cert,
    "pg_hba.conf": ACCESS_RULES,
  };
  for (const [name, content] of Object.entries(serverFiles)) {
    writeFileSync(join(server.directory, name), content, { mode: 0o600 });
    chownSync(join(server.directory, name), uid, gid);
  }
  for (const statement of [
    ...["certified", "encrypted", "plain"].map((role) => `CREATE ROLE ${role} SUPERUSER LOGIN PASSWORD 'secret'`),
    "ALTER SYSTEM SET ssl = on",
    "ALTER SYSTEM SET ssl_ca_file = 'clients.crt'",
    "SELECT pg_reload_conf()",
  ]) {
    await sql(server, "postgres", statement);
  }
  while ((await sql(server, "postgres", "SHOW ssl"))[0].ssl !== "on");
});

afterAll(async () => {
  await server.stop();
  rmSync(sockets, { recursive: true });
});

/** `~` in the keywords stands for the folder of the certificates. */
function options(keywords, moreFiles) {
  const base = isolated({ files: { ...files, ...moreFiles } });
  const db = `host=127.0.0.1 port=${server.port} dbname=shop user=postgres password=secret ${keywords}`;
  return { ...base, db: db.replaceAll("~", base.cwd) };
}

test.each([
  ["", "t"],
  ["sslmode=disable", "f"],
  ["sslmode=allow", "f"],
  ["sslmode=allow user=encrypted", "t"],
  ["sslmode=prefer user=plain", "f"],
  ["sslmode=require", "t"],
  ["sslmode=require channel_binding=require", "t"],
  ["sslmode=verify-ca sslrootcert=~/server.crt", "t"],
  ["sslmode=verify-full sslrootcert=~/server.crt host=localhost", "t"],
  ["sslmode=verify-full sslrootcert=~/server.crt host=localhost hostaddr=127.0.0.1", "t"],
  ["user=certified password='' sslcert=~/client.crt sslkey=~/client.key", "t"],
])("%j connects, with TLS: %s", async (keywords, tls) => {
  expect(await reached(options(keywords))).toMatchObject({ database: "shop", tls });
});

test.each([
  ["sslmode=verify-full sslrootcert=~/server.crt", /does not match/],
  ["sslmode=verify-full host=localhost", /self.signed/],
  ["sslmode=verify-ca sslrootcert=~/stranger.crt", /self.signed/],
  ["sslmode=require sslrootcert=~/stranger.crt", /self.signed/],
  ["sslmode=verify-ca", /needs a root certificate/],
  ["sslmode=disable user=encrypted", /pg_hba.conf/],
  ["user=encrypted password=wrong", /wrong user or password/],
  ["user=certified", /client certificate/],
])("%j is refused", async (keywords, message) => {
  expect((await refusal(options(keywords))).message).toMatch(message);
});

test("the root certificate may be in its usual place", async () => {
  const usual = { ".postgresql/root.crt": files["server.crt"] };
  expect(await reached(options("sslmode=verify-ca", usual))).toMatchObject({ tls: "t" });
});

test.each([
  () => `postgres://postgres@${encodeURIComponent(sockets)}:${server.port}/shop`,
  () => `postgresql:///shop?host=${sockets}&port=${server.port}&user=postgres&sslmode=require`,
])("a socket needs neither TLS nor a password (%#)", async (url) => {
  expect(await reached(isolated({ db: url() }))).toMatchObject({ database: "shop", tls: "f" });
});

test("the local server is also tried as postgres, and its databases are searched", async () => {
  const connection = await reached(isolated({ env: { PGHOST: sockets, PGPORT: String(server.port) } }));
  expect(connection).toMatchObject({ database: "shop", user: "postgres" });
});
