// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the files under test use the shell's ${NAME}
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readTextFile } from "../../src/common/text-file.ts";
import { parseConnectionString } from "../../src/database/connect/connection-string.ts";
import { serverIn } from "../../src/database/connect/containers/recognise.ts";
import { readCompose } from "../../src/database/connect/files/compose-files.ts";
import { parseDotenv } from "../../src/database/connect/files/dotenv.ts";
import { ProjectFiles } from "../../src/database/connect/files/project-files.ts";
import { folderWith } from "./support.js";

test.each([
  [
    "postgres://me:a%40b%zz@[::1]:6432/my%20db",
    { user: "me", password: "a@b%zz", host: "::1", port: "6432", dbname: "my db" },
  ],
  ["'psql://me:a?b=c@db/shop'", { user: "me", password: "a?b=c", host: "db", dbname: "shop" }],
  ["postgres://db:5433/shop?user=me@corp", { user: "me@corp", host: "db", port: "5433", dbname: "shop" }],
  ["postgres://me@//run/postgresql/shop", { user: "me", host: "/run/postgresql", dbname: "shop" }],
  ["postgresql+psycopg://a:1,b/shop", { host: "a,b", port: "1,", dbname: "shop" }],
  ["dbname = shop password='it\\'s ok'", { dbname: "shop", password: "it's ok" }],
])("the connection string %s", (text, keywords) => {
  expect(parseConnectionString(text)).toEqual(keywords);
});

test.each([
  ["  export A = b  # note", "b"],
  ["A=p@ss#w%rd", "p@ss#w%rd"],
  ["A= # unset", ""],
  ['A="b # \\"c\\"" # note', 'b # "c"'],
  ["A='${SET}'", "${SET}"],
  ["B=1\nA=${B}${SET}$SET${UNSET:-${B}x}", "1yesyes1x"],
  ["A=pa$$word$x", "pa$$word$x"],
  ['A=b\nKEY="one\nA=two"\n# A=three', "b"],
])("the .env text %j", (text, value) => {
  expect(parseDotenv(text, { SET: "yes" }).A).toBe(value);
});

describe("a text file", () => {
  test.each([
    ["UTF-8 with a mark", Buffer.from("\ufeffa=é\r\n")],
    ["UTF-16LE", Buffer.from("\ufeffa=é\r\n", "utf16le")],
    ["UTF-16BE with no mark", Buffer.from("a=é\r\n", "utf16le").swap16()],
    ["Windows-1252", Buffer.from("a=é\r", "latin1")],
  ])("in %s is decoded", (_, bytes) => {
    expect(readTextFile(join(folderWith({ file: bytes }), "file"))).toBe("a=é\n");
  });

  test("keeps its UTF-8 lines beside a stray byte", () => {
    const bytes = Buffer.concat([Buffer.from("# é\n", "latin1"), Buffer.from("a=書")]);
    expect(readTextFile(join(folderWith({ file: bytes }), "file"))).toBe("# é\na=書");
  });

  test("that is missing, a folder or too large is null", () => {
    const folder = folderWith({ large: Buffer.alloc(11 * 2 ** 20, "a") });
    expect(["missing", ".", "large"].map((name) => readTextFile(join(folder, name)))).toEqual([null, null, null]);
  });
});

test("compose files are merged and interpolated, and nothing outside the project is read", async () => {
  const folder = folderWith({
    "outside.env": "LEAKED=yes",
    "app/.env": "PORT=6543\nPASSED=on",
    "app/db.env": "POSTGRES_USER=filed\nPOSTGRES_DB=filed",
    "app/compose.yaml": `x-shared: &shared
  POSTGRES_PASSWORD: 0123
services:
  db:
    image: postgres:\${TAG:-16}
    env_file: [{ path: db.env }, ../outside.env]
    environment: { <<: *shared, POSTGRES_DB: base }
    ports: [{ target: 80, published: "8080" }]`,
    "app/compose.override.yaml": `services:
  db:
    container_name: shop-db
    environment: ["POSTGRES_DB=a=$$b", PASSED]
    ports: !override ["127.0.0.2:\${PORT}:5432"]`,
  });
  const [service] = await readCompose(new ProjectFiles(join(folder, "app"), folder), {});
  expect(service).toMatchObject({ image: "postgres:16", aliases: ["db", "shop-db"] });
  expect(service.env).toEqual({ POSTGRES_USER: "filed", POSTGRES_PASSWORD: "0123", POSTGRES_DB: "a=$b", PASSED: "on" });
  expect(service.published.get("5432")).toEqual({ host: "127.0.0.2", port: "6543" });
});

test.each([
  ["postgres:16-alpine", "store", {}, true],
  ["docker.io/bitnami/postgresql:17", "store", {}, true],
  ["timescale/timescaledb-ha:pg16", "store", {}, true],
  ["pgvector/pgvector:pg17", "store", {}, true],
  ["percona/percona-distribution-postgresql:16", "store", {}, true],
  ["shop_production_postgres", "postgres", {}, true],
  ["sha256:0123", "store", { PGDATA: "/data", PG_MAJOR: "16" }, true],
  ["shop-db", "db", { POSTGRES_DB: "shop" }, true],
  ["shop-web", "web", { POSTGRES_DB: "shop" }, false],
  ["postgres-demo-web", "web", {}, false],
  ["mysql:8", "db", {}, false],
  ["prometheuscommunity/postgres-exporter", "metrics", {}, false],
  ["postgrest/postgrest", "api", {}, false],
])("image %s named %s with %j is Postgres: %s", (image, name, env, expected) => {
  expect(serverIn(image, name, env)?.name === "postgres").toBe(expected);
});
