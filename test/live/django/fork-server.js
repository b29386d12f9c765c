// Speaks to fork_server.py, one job at a time. A `site` is as in scripts/lib/django.js.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { processOptions } from "../../../scripts/lib/django.js";

const SCRIPT = fileURLToPath(new URL("fork_server.py", import.meta.url));

export function startForkServer(site) {
  // Detached, since it ends by killing its process group.
  const child = spawn(site.environment.python, [SCRIPT], { ...processOptions(site), detached: true });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  let log = "";
  child.stderr.on("data", (chunk) => {
    log += chunk;
  });

  async function run(job) {
    child.stdin.write(`${JSON.stringify(job)}\n`);
    const { value, done } = await answers.next();
    if (done) throw new Error(`The fork server ended:\n${log}`);
    const answer = JSON.parse(value);
    if (answer.error) throw new Error(answer.error);
    return answer;
  }

  return {
    async serve(directory) {
      const { pid, port } = await run({ directory });
      return { port, stop: () => process.kill(pid, "SIGKILL") };
    },
    manage: async (directory, commands, env) => (await run({ directory, commands, env })).output,
    stop: () => child.stdin.end(),
  };
}
