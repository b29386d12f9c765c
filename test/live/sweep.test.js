import { afterAll, beforeAll, describe } from "vitest";
import { readDump } from "../../scripts/lib/dump.js";
import { dumpMariadb, withMariadb } from "../../scripts/lib/mariadb.js";
import { POSTGRES_DUMP } from "../safety/snapshots.js";
import { sweep } from "../safety/sweep.js";
import { mariadbQuery, mariadbUrl, scratchMariadb } from "../support/recording.js";
import { engine, startDatabase } from "./support/containers.js";
import { inContainer, startRecorded } from "./support/mariadb-container.js";
import { importMariadbImage } from "./support/mariadb-image.js";

const env = { ...engine.env, PATH: `${engine.env.PATH}:${process.env.PATH}` };

describe("Postgres through docker exec", async () => {
  let database;
  afterAll(() => database.stop());
  await sweep({
    recording: "main",
    values: { "--schema": "public", "--app-db": "shop" },
    async prepare(script) {
      database = await startDatabase("swept", {
        statements: `${readDump("main")}\n${script}\nANALYZE;`,
        customise: (builder) => builder.withCommand(["-c", "autovacuum=off"]),
      });
      return { flags: ["--container", "swept"], env, dump: () => database.psql(POSTGRES_DUMP) };
    },
  });
});

describe("MariaDB", async () => {
  const database = await scratchMariadb("mariadb");
  await sweep({
    recording: "mariadb",
    values: { "--schema": database, "--app-db": database },
    async prepare(script) {
      await mariadbQuery(database, script);
      const dump = () => withMariadb(mariadbUrl(database), (connection) => dumpMariadb(connection, {}));
      return { flags: ["--db", mariadbUrl(database)], dump };
    },
  });
});

describe("MariaDB through docker exec", async () => {
  let container;
  const run = (sql) => inContainer(sql, "swept-maria");
  beforeAll(() => importMariadbImage(engine.env));
  afterAll(() => container.stop());
  await sweep({
    recording: "mariadb",
    values: { "--schema": "shop", "--app-db": "shop" },
    async prepare(script) {
      container = await startRecorded("swept-maria");
      run(script);
      const describeTable = (table) => `SHOW CREATE TABLE ${table}; CHECKSUM TABLE ${table} EXTENDED;`;
      return {
        flags: ["--container", "swept-maria"],
        env,
        dump: () => run(run("SHOW TABLES").map(describeTable).join("\n")),
      };
    },
  });
});
