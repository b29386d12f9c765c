import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generate } from "selfsigned";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadMariadbRecording, startMariadb, withMariadb } from "../../scripts/lib/mariadb.js";
import { connect } from "../../src/database/connect/connect.ts";
import { openStore } from "../../src/database/connect/open.ts";
import { isolated, silentServer } from "../connect/support.js";
import { storeContract } from "../store/store-contract.js";
import { mariadbQuery, mariadbUrl, scratchMariadb } from "../support/recording.js";
import { mysqlContract } from "./mysql-contract.js";

const rows = (url, sql) => withMariadb(url, async (connection) => (await connection.query(sql))[0]);

describe("the store", () => {
  storeContract({
    engine: "mysql",
    db: mariadbUrl,
    rows,
    scratch: async () => mariadbUrl(await scratchMariadb("mariadb")),
  });

  test("reads tables of any collation", async () => {
    const name = await scratchMariadb("mariadb");
    const convert = `ALTER TABLE silk_request MODIFY path varchar(190) CHARACTER SET latin1, MODIFY view_name varchar(190) COLLATE utf8mb4_unicode_ci;`;
    await mariadbQuery(name, `${convert} UPDATE silk_request SET path = '/CAFÉ/' WHERE path = '/pans/'`);
    const { store } = await openStore(isolated({ db: mariadbUrl(name) }));
    onTestFinished(() => store.close());
    const filter = {
      paths: ["/CAFÉ/", "/🐬/"],
      pathContains: "café",
      viewContains: "pan",
      words: ["café"],
      sort: "recent",
      limit: 5,
    };
    expect(await store.requests(filter)).toMatchObject([{ path: "/CAFÉ/" }]);
  });
});

describe("a session", () => {
  let name;
  beforeAll(async () => {
    name = await scratchMariadb("mariadb");
  });
  mysqlContract({ options: () => isolated({ db: mariadbUrl(name) }), observe: (sql) => mariadbQuery(name, sql) });
});

describe("finding the server", () => {
  const PASSWORD = "p@ss#w%rd";
  let server;
  let certificate;
  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), "silk-inspect-tls-"));
    const pems = await generate([{ name: "commonName", value: "elsewhere" }], { keySize: 2048, algorithm: "sha256" });
    certificate = join(folder, "cert.pem");
    writeFileSync(certificate, pems.cert);
    writeFileSync(join(folder, "key.pem"), pems.private);
    server = await startMariadb({
      password: PASSWORD,
      flags: [`--ssl-cert=${certificate}`, `--ssl-key=${join(folder, "key.pem")}`],
    });
    await loadMariadbRecording(server, "mariadb", "shop");
    await rows(server.url(), "CREATE DATABASE empty; GRANT SELECT ON shop.* TO reader@localhost IDENTIFIED BY 'r'");
    return () => server.stop().then(() => rmSync(folder, { recursive: true }));
  });

  /** The description and the cipher, or the error. */
  async function found(options) {
    try {
      const { session, description } = await connect(isolated(options));
      const [cipher] = await session.run("SHOW SESSION STATUS LIKE 'Ssl_cipher'").finally(() => session.close());
      return `${description} ${cipher.Value || "in clear"}`;
    } catch (error) {
      return `${error.code}: ${error.message} ${error.next}`;
    }
  }
  const settings = (fields) => ({
    "manage.py": "",
    "settings.py": `DATABASES = {"default": {"ENGINE": "django.db.backends.mysql", "NAME": "shop", ${fields}}}`,
  });
  const login = () => `USER=${server.user}\nPASSWORD='${PASSWORD}'\nHOST=127.0.0.1\nPORT=${server.port}`;

  test.each([
    ["--db", () => ({ db: `mysql://${server.user}:${PASSWORD}@127.0.0.1:${server.port}/shop` })],
    ["--db", () => ({ db: `mariadb://${server.user}@127.0.0.1:${server.port}/shop`, env: { MYSQL_PWD: PASSWORD } })],
    ["a search of the server from --db", () => ({ db: server.url() })],
    ["a search of the server from DATABASE_URL", () => ({ env: { DATABASE_URL: server.url("gone") } })],
    ["MYSQL_* in .env", () => ({ files: { ".env": `DATABASE=shop\n${login()}`.replace(/^/gm, "MYSQL_") } })],
    ["DB_* in .env", () => ({ files: { ".env": `ENGINE=mysql\nNAME=shop\n${login()}`.replace(/^/gm, "DB_") } })],
    [
      "--db, with the password of DATABASE_URL in .env",
      () => ({
        db: `mysql://${server.user}@127.0.0.1:${server.port}/shop`,
        files: { ".env": `DATABASE_URL=${server.url("shop")}` },
      }),
    ],
    [
      'DATABASES["default"] in settings.py',
      () => ({
        files: {
          ".env": `NAME=shop\n${login()}`.replace(/^/gm, "DB_"),
          ...settings(["USER", "PASSWORD", "HOST", "PORT"].map((key) => `"${key}": env("DB_${key}")`).join()),
        },
      }),
    ],
    [
      "service db in compose.yaml",
      () => ({
        files: {
          "compose.yaml": `services: { db: { image: mariadb, ports: ["${server.port}:3306"], environment: {
            MARIADB_DATABASE: shop, MARIADB_USER: ${server.user}, MARIADB_PASSWORD: "${PASSWORD}", MARIADB_ROOT_PASSWORD: x } } }`,
        },
      }),
    ],
  ])("from %s", async (source, options) => {
    expect(await found(options())).toContain(`mysql://${server.user}@127.0.0.1:${server.port}/shop (from ${source}`);
  });

  test("a socket, as HOST or as the meaning of localhost, and an account that may only read", async () => {
    const expected = `mysql://reader@${encodeURIComponent(server.socket)}/shop`;
    expect(await found({ files: settings(`"USER": "reader", "PASSWORD": "r", "HOST": "${server.socket}"`) })).toContain(
      `${expected} (from`,
    );
    expect(await found({ db: "mysql://reader:r@localhost/shop", env: { MYSQL_UNIX_PORT: server.socket } })).toContain(
      `${expected} (from`,
    );
  });

  test.each([
    [() => server.url("shop"), /\) TLS_/],
    [() => `${server.url("shop")}?ssl-mode=DISABLED`, /in clear$/],
    [() => `${server.url("shop")}?ssl-ca=${certificate}`, /\) TLS_/],
    [() => `${server.url("shop")}?ssl-mode=VERIFY_CA`, /^no-database.*self-signed/],
    [
      () => `${server.url("shop")}?ssl-mode=VERIFY_IDENTITY&ssl-ca=${certificate}`,
      /^no-database.*(does not match|altnames)/,
    ],
    [() => `${mariadbUrl()}?ssl-mode=REQUIRED`, /does not offer TLS/],
    [() => server.url("gone"), /^no-database.*does not exist/],
    [() => server.url("empty"), /^no-silk-tables/],
    [
      () => `mysql://${server.user}:wrong@127.0.0.1:${server.port}/shop`,
      /^authentication(?!.*:wrong).*wrong user or password.*MYSQL_PWD/,
    ],
    [async () => `mysql://me@127.0.0.1:${await silentServer()}/shop?connect_timeout=1`, /^timeout/],
  ])("TLS and refusals, case %#", async (url, expected) => {
    expect(await found({ db: await url() })).toMatch(expected);
  });

  test("a host that only a file names is not dialled", async () => {
    expect(await found({ files: { ".env": "DATABASE_URL=mysql://me:secret@db.invalid:3307/shop" } })).toMatch(
      /never dialled.*pass --db mysql:\/\/me@db.invalid:3307\/shop/,
    );
  });
});
