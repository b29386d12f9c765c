import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { withMariadb } from "../../scripts/lib/mariadb.js";
import { storeContract } from "../store/store-contract.js";
import { runCli } from "../support/cli.js";
import { mariadbUrl } from "../support/recording.js";
import { mysqlContract } from "./mysql-contract.js";
import { engine, withEngine } from "./support/containers.js";
import { inContainer, startRecorded } from "./support/mariadb-container.js";
import { importMariadbImage } from "./support/mariadb-image.js";
import { requireProgram } from "./support/programs.js";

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
