// Runs the CLI on the main recording, in a Postgres that lasts as long as the command: `npm run demo [-- arguments]`.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join, relative } from "node:path";
import { appDirectory, launcher, rootDirectory } from "./lib/paths.js";
import { loadRecording, startPostgres } from "./lib/postgres.js";
import { exitCleanlyOnSignals } from "./lib/signals.js";

const args = process.argv.length > 2 ? process.argv.slice(2) : ["investigate", "/api/cookbooks/"];

exitCleanlyOnSignals();
execFileSync(process.execPath, [join(rootDirectory, "scripts", "build.js")], { stdio: "inherit" });
const server = await startPostgres();
try {
  await loadRecording(server, "main");
  // The password travels in the environment, where other users cannot list it.
  const url = new URL(server.url("main"));
  url.password = "";
  const source = relative(process.cwd(), appDirectory) || ".";
  const cli = spawn(process.execPath, [launcher, ...args, "--db", url.href, "--source", source], {
    env: { ...process.env, PGPASSWORD: server.password, PGSSLMODE: "disable" },
    stdio: "inherit",
  });
  process.prependListener("exit", () => cli.kill());
  const [status] = await once(cli, "exit");
  process.exitCode = status ?? 1;
} finally {
  await server.stop();
}
