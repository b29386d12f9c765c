// `connect` in a process of its own, for tests that signal it or run it in another network namespace.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { build } from "esbuild";
import { folderWith } from "./support.js";

const PROGRAM = `import { connect } from "../../src/database/connect/connect.ts";
connect(JSON.parse(process.env.OPTIONS)).then(async ({ session, description }) => {
  await session.run(process.env.STATEMENT).finally(() => session.close());
  console.log(description);
});`;

/** `finished` resolves to the signal that ended the process, and the connection's description. */
export async function startClient(options, { statement = "SELECT 1", prefix = [] } = {}) {
  const outfile = join(folderWith(), "client.cjs");
  await build({
    stdin: { contents: PROGRAM, resolveDir: import.meta.dirname },
    outfile,
    bundle: true,
    platform: "node",
    loader: { ".sql": "text" },
    external: ["pg-native"],
  });
  const [program, ...args] = [...prefix, process.execPath, outfile];
  const env = { PATH: process.env.PATH, OPTIONS: JSON.stringify(options), STATEMENT: statement };
  // In a process group of its own, as under a terminal.
  const child = spawn(program, args, { env, detached: true, stdio: ["ignore", "pipe", "inherit"] });
  const finished = Promise.all([once(child, "close"), text(child.stdout)]).then(([[, signal], output]) => ({
    signal,
    description: output.trim(),
  }));
  return { finished, pressCtrlC: () => process.kill(-child.pid, "SIGINT") };
}
