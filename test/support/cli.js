import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { launcher } from "../../scripts/lib/paths.js";

/** MySQL's default socket is one that does not exist, and its default port one that is refused before any dialling. */
export function noMysql(folder) {
  return { MYSQL_UNIX_PORT: join(folder, "no-mysql.sock"), MYSQL_TCP_PORT: "0" };
}

/**
 * Runs the built CLI as a process that knows nothing of this machine's databases, containers or home folder.
 * `env` adds variables (`undefined` removes one); `cwd` defaults to an empty folder; `prefix` is a command to run it under.
 * `onStart` is given the process.
 */
export async function runCli(args, { env = {}, cwd, prefix = [], program = launcher, detached, onStart } = {}) {
  const home = mkdtempSync(join(tmpdir(), "silk-inspect-home-"));
  const noEngine = `unix://${join(home, "no-engine.sock")}`;
  try {
    const [command, ...words] = [...prefix, process.execPath, program, ...args];
    const child = spawn(command, words, {
      cwd: cwd ?? home,
      env: {
        PATH: process.env.PATH,
        HOME: home,
        TZ: "UTC",
        PGHOST: home,
        ...noMysql(home),
        DOCKER_HOST: noEngine,
        CONTAINER_HOST: noEngine,
        ...env,
      },
      stdio: ["ignore", "pipe", "pipe"],
      detached,
    });
    onStart?.(child);
    const [[status], stdout, stderr] = await Promise.all([
      once(child, "close"),
      text(child.stdout),
      text(child.stderr),
    ]);
    return { status, stdout, stderr };
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
