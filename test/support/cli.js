import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { launcher } from "../../scripts/lib/paths.js";

/**
 * Runs the built CLI as a process that knows nothing of this machine's databases, containers or home folder.
 * `env` adds variables (`undefined` removes one); `cwd` defaults to an empty folder.
 */
export async function runCli(args, { env = {}, cwd } = {}) {
  const home = mkdtempSync(join(tmpdir(), "silk-inspect-home-"));
  const noEngine = `unix://${join(home, "no-engine.sock")}`;
  try {
    const child = spawn(process.execPath, [launcher, ...args], {
      cwd: cwd ?? home,
      env: {
        PATH: process.env.PATH,
        HOME: home,
        TZ: "UTC",
        PGHOST: home,
        DOCKER_HOST: noEngine,
        CONTAINER_HOST: noEngine,
        ...env,
      },
      stdio: ["ignore", "pipe", "pipe"],
    });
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
