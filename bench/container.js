import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { gunzipSync } from "node:zlib";
import { recordingsDirectory } from "../scripts/lib/paths.js";
import { startEngine } from "../test/live/support/engine.js";
import { IMAGE, importImage } from "../test/live/support/image.js";

/** The grown recording in a container that publishes no port, on a Docker engine of the benchmark's own. */
export async function startContainer(growth) {
  const { env, stop } = await startEngine();
  const docker = (args, input) => execFileSync("docker", args, { env, input, encoding: "utf8", stdio: "pipe" });
  const psql = [
    "exec",
    "--interactive",
    "--env",
    "PGPASSWORD=bench",
    "db",
    "psql",
    "-X",
    "--username=postgres",
    "--dbname=bench",
  ];
  const ask = (sql) => docker([...psql, "-qAt", "--set=ON_ERROR_STOP=1"], sql).trim();
  const close = async () => {
    docker(["rm", "--force", "db"]);
    await stop();
  };
  try {
    importImage(env);
    docker([
      "run",
      "--detach",
      "--name",
      "db",
      "--env",
      "POSTGRES_PASSWORD=bench",
      "--env",
      "POSTGRES_DB=bench",
      IMAGE,
    ]);
    for (let tries = 0; !isReady(ask); tries++) {
      if (tries > 100) throw new Error("Postgres did not start in the container");
      await pause(200);
    }
    ask(gunzipSync(readFileSync(join(recordingsDirectory, "main", "dump.sql.gz"))));
    ask(growth);
    return { env, ask, psql: ["docker", ...psql], stop: close };
  } catch (error) {
    await close();
    throw error;
  }
}

function isReady(ask) {
  try {
    return ask("SELECT 1") === "1";
  } catch {
    return false;
  }
}
