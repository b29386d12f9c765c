import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { recordingsDirectory } from "../../scripts/lib/paths.js";
import { startClient } from "../connect/client-process.js";
import { folderWith, reached, refusal, silentServer } from "../connect/support.js";
import { runCli } from "../support/cli.js";
import { composeLabels, engine, PASSWORD, startDatabase, withEngine } from "./support/containers.js";
import { requirePostgres } from "./support/programs.js";

async function startForTest(name, options) {
  const database = await startDatabase(name, options);
  onTestFinished(database.stop);
  return database;
}

test("find works with no flag when the container publishes no port", async () => {
  const statements = gunzipSync(readFileSync(join(recordingsDirectory, "main", "dump.sql.gz")));
  await startForTest("recorded", { statements });
  const { env, cwd } = withEngine();
  const { status, stdout, stderr } = await runCli(["find", "--path", "/api/"], { env, cwd });
  expect(stderr).toContain("in container recorded, through docker exec");
  expect(stderr).not.toContain(PASSWORD);
  expect(stdout).toContain("/api/");
  expect(status).toBe(0);
});

test("the password may be in a secret's file", async () => {
  const customise = (builder) =>
    builder
      .withEnvironment({ POSTGRES_PASSWORD: "", POSTGRES_PASSWORD_FILE: "/tmp/secret" })
      .withCopyContentToContainer([{ content: `${PASSWORD}\n`, target: "/tmp/secret", mode: 0o644 }]);
  await startForTest("secretive", { customise });
  expect(await reached(withEngine())).toMatchObject({ database: "shop", user: "app" });
});

test("a published port is dialled, unless the engine is elsewhere", async () => {
  const { container } = await startForTest("published", { customise: (builder) => builder.withExposedPorts(5432) });
  const description = async (env) => {
    const client = await startClient(withEngine({ env }), { prefix: engine.enterNetwork });
    return (await client.finished).description;
  };
  expect(await description()).toContain(`container published, on port ${container.getMappedPort(5432)}`);
  expect(await description({ DOCKER_HOST: engine.remoteHost })).toContain("container published, through docker exec");
});

test("a container with neither psql nor a published port says so", async () => {
  const customise = (builder) =>
    builder
      .withEnvironment({ PATH: "/bin" })
      .withEntrypoint(["sh", "-c", `PATH=/bin:${requirePostgres().home}/bin sh /entrypoint.sh`]);
  await startForTest("bare", { customise, statements: null });
  expect((await refusal(withEngine({ container: "bare" }))).message).toContain("it has no psql");
});

test.each([
  [
    "is not running",
    async () => `unix://${folderWith()}/docker.sock`,
    /Cannot connect to the Docker daemon|failed to connect/,
  ],
  ["never answers", async () => `tcp://127.0.0.1:${await silentServer()}`, /no answer within 8 s/],
])("an engine that %s is reported", async (_, address, message) => {
  const options = withEngine({ container: "any", env: { DOCKER_HOST: await address() } });
  expect((await refusal(options)).message).toMatch(message);
});

describe("with two projects' containers", () => {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "silk-inspect-project-")));
  let databases;
  beforeAll(async () => {
    const inProject = (folder) => ({ customise: (builder) => builder.withLabels(composeLabels(folder, "db")) });
    databases = [
      await startDatabase("ours", inProject(root)),
      await startDatabase("theirs", inProject(`${root}-other`)),
    ];
  });
  afterAll(async () => {
    await Promise.all(databases.map(({ stop }) => stop()));
    rmSync(root, { recursive: true });
  });

  test("the project's own comes first", async () => {
    expect((await reached(withEngine({ root }))).description).toBe(
      `database "shop" in container ours, through docker exec (from the project's containers)`,
    );
    expect((await reached(withEngine({ root, container: "db" }))).description).toContain("container ours");
  });

  test("the host db in .env means the project's own", async () => {
    writeFileSync(join(root, ".env"), `DATABASE_URL=postgres://app:${encodeURIComponent(PASSWORD)}@db:5432/shop`);
    onTestFinished(() => rmSync(join(root, ".env")));
    expect((await reached(withEngine({ root }))).description).toMatch(/container ours.*DATABASE_URL in .env/);
  });

  test("from elsewhere both are listed, and a flag picks one", async () => {
    const { code, details } = await refusal(withEngine());
    expect(code).toBe("several-databases");
    expect(details.toSorted()).toEqual(["--container ours --db shop", "--container theirs --db shop"]);
    expect((await reached(withEngine({ container: "theirs", db: "shop" }))).description).toContain("container theirs");
  });

  test("a project on SQLite is not given another project's recording", async () => {
    const files = { ".env": "DATABASE_URL=sqlite:///db.sqlite3" };
    expect((await refusal(withEngine({ files }))).message).toContain("db.sqlite3 does not exist");
  });

  test.each([
    [{ container: "nope" }, "no-database", /No running container is named "nope"/],
    [{ container: "db" }, "several-databases", /Several containers/],
    [{ container: "ours", db: "nope" }, "no-database", /database does not exist/],
    [{ container: "ours", db: "password=wrong" }, "authentication", /wrong user or password/],
    [{ container: "ours", db: "postgres" }, "no-silk-tables", /no Silk tables/],
  ])("%j is an error", async (flags, code, message) => {
    expect(await refusal(withEngine(flags))).toMatchObject({ code, message: expect.stringMatching(message) });
  });
});
