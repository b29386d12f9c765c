import { GenericContainer, Wait } from "testcontainers";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { readDump } from "../../scripts/lib/dump.js";
import { withMariadb } from "../../scripts/lib/mariadb.js";
import { storeContract } from "../store/store-contract.js";
import { runCli } from "../support/cli.js";
import { mariadbUrl } from "../support/recording.js";
import { mysqlContract } from "./mysql-contract.js";
import { docker, engine, PASSWORD, withEngine } from "./support/containers.js";
import { importMariadbImage, MARIADB_IMAGE } from "./support/mariadb-image.js";
import { requireProgram } from "./support/programs.js";

function inContainer(sql, name = "maria") {
  const client = [
    "exec",
    "--interactive",
    name,
    "mariadb",
    "--no-defaults",
    "--binary-mode",
    "--default-character-set=utf8mb4",
  ];
  return docker([...client, "--skip-column-names", "shop"], sql)
    .split("\n")
    .filter(Boolean);
}

async function startRecorded(name, ports = []) {
  // Fails here if the engine has died, where testcontainers would go looking for another.
  docker(["info"]);
  const container = await new GenericContainer(MARIADB_IMAGE)
    .withName(name)
    .withEnvironment({ MARIADB_USER: "app", MARIADB_PASSWORD: PASSWORD, MARIADB_DATABASE: "shop" })
    .withExposedPorts(...ports)
    .withWaitStrategy(Wait.forLogMessage("ready for connections"))
    .start();
  inContainer(
    `SET foreign_key_checks = 0; ${readDump("mariadb")} ANALYZE TABLE gallery_sample, traffic_pageview, recipes_cook;`,
    name,
  );
  return container;
}

beforeAll(() => importMariadbImage(engine.env));

test("a container is found with no flag, and dialled on its published port", async () => {
  const container = await startRecorded("published", [3306]);
  onTestFinished(() => container.stop());
  const { env, cwd } = withEngine();
  const prefix = [requireProgram("nsenter"), ...engine.enterNetwork.slice(1)];
  const { status, stderr } = await runCli(["last"], { env, cwd, prefix });
  expect(stderr).toContain(`database "shop" in container published, on port ${container.getMappedPort(3306)}`);
  expect(status).toBe(0);
});

describe("through docker exec", () => {
  beforeAll(async () => {
    const container = await startRecorded("maria");
    return () => container.stop();
  });
  const options = () => withEngine({ container: "maria" });

  test("a host name that is a container with no port", async () => {
    const { env, cwd } = withEngine({ files: { "manage.py": "", ".env": "DATABASE_URL=mysql://app@maria/shop" } });
    const { status, stderr } = await runCli(["/api/cookbooks/"], { env, cwd });
    expect(stderr).toContain("in container maria, through docker exec (from DATABASE_URL in .env)");
    expect(status).toBe(0);
  });

  test("a wrong password", async () => {
    const { status, stderr } = await runCli(["last", "--container", "maria", "--db", "mysql://app:nope@/shop"], {
      env: withEngine().env,
    });
    expect(stderr).toContain("wrong user or password");
    expect(status).toBe(3);
  });

  describe("the store", () => {
    storeContract({
      engine: "mysql",
      db: mariadbUrl,
      rows: (url, sql) => withMariadb(url, async (connection) => (await connection.query(sql))[0]),
      connectOptions: () => ({ container: "maria", env: engine.env }),
    });
  });

  describe("a session", () => mysqlContract({ options, observe: async (sql) => inContainer(sql) }));
});
