// Runs the fixture app. `site` is `{ environment, directory, env, asgi }`: a Python environment, a copy of the app, its
// settings, and whether uvicorn serves it.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "./free-port.js";
import { recorderDirectory } from "./paths.js";

export function postgresSettings(server, database) {
  return {
    POTLUCK_DB_NAME: database,
    POTLUCK_DB_USER: "postgres",
    POTLUCK_DB_PASSWORD: server.password,
    POTLUCK_DB_HOST: "127.0.0.1",
    POTLUCK_DB_PORT: String(server.port),
  };
}

export function processOptions({ directory, env }, more) {
  const python = { PYTHONDONTWRITEBYTECODE: "1", PYTHONHASHSEED: "0", PYTHONUTF8: "1" };
  return { cwd: directory, env: { PATH: process.env.PATH, ...python, ...env, ...more } };
}

export function migrateAndSeed(site, seedCommand) {
  // The app has no migrations, so as to run on any Django. Its tables refer to Django's, which must come first.
  for (const command of [["migrate"], ["migrate", "--run-syncdb"], [seedCommand]]) {
    execFileSync(site.environment.python, ["manage.py", ...command], { ...processOptions(site), stdio: "pipe" });
  }
}

/** Serves the app with gunicorn, logging its statements to the file `oracleLog`. Resolves to `{ port, log, kill }`. */
export async function serve(site, oracleLog) {
  const port = await freePort();
  const gunicorn = join(site.environment.directory, "bin", "gunicorn");
  const application = site.asgi
    ? ["--worker-class", "uvicorn.workers.UvicornWorker", "potluck.asgi"]
    : ["potluck.wsgi"];
  const args = ["--config", join(recorderDirectory, "oracle.py"), "--bind", `127.0.0.1:${port}`, ...application];
  const child = spawn(site.environment.python, [gunicorn, ...args], {
    ...processOptions(site, { ORACLE_LOG: oracleLog }),
    stdio: ["ignore", "ignore", "pipe"],
    // A process group of its own, so that the worker dies with it.
    detached: true,
  });
  let log = "";
  child.stderr.on("data", (chunk) => {
    log += chunk;
  });
  const kill = () => {
    if (process.listeners("exit").includes(kill) && child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    process.off("exit", kill);
  };
  process.on("exit", kill);

  while (!(await isListening(port))) {
    if (child.exitCode !== null) throw new Error(`gunicorn did not start:\n${log}`);
    await sleep(100);
  }
  return { port, log: () => log, kill };
}

async function isListening(port) {
  const socket = connect(port, "127.0.0.1");
  try {
    await once(socket, "connect");
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
