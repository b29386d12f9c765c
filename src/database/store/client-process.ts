import { spawn } from "node:child_process";
import type { Parameter, Row, ServerError } from "./session.ts";
import { CLOSE_TIMEOUT_MS, type Transport, within } from "./transport.ts";

/** How to start a database's own client, such as `docker exec -i db psql`. A password goes in `env`, never in `args`. */
export interface ClientCommand {
  program: string;
  args: string[];
  env: NodeJS.ProcessEnv;
}

/** How to speak to that client. */
export interface Dialogue {
  script(statement: string, parameters: Parameter[]): string;
  endOfAnswer: string;
  parseAnswer(answer: string): Row[];
  exitFailure(stdout: string, stderr: string): ServerError;
}

const MAX_STDERR_CHARS = 2_000;

/** `docker exec` passes no signal on, so `cancel` must stop a running statement from a second client. */
export function startClient(
  { program, args, env }: ClientCommand,
  { script, endOfAnswer, parseAnswer, exitFailure }: Dialogue,
  cancel: (backendId: string) => Promise<void>,
): Transport {
  const child = spawn(program, args, { env, windowsHide: true });
  let waiting: { resolve(answer: string): void; reject(error: ServerError): void } | null = null;
  let failure: ServerError | null = null;
  let answer = "";
  let tail = "";
  let stderr = "";

  child.stdout.setEncoding("utf8").on("data", (chunk: string) => {
    answer += chunk;
    // Looking at the end of `answer` itself would copy all of it for every chunk.
    tail = (tail + chunk).slice(-endOfAnswer.length);
    if (tail !== endOfAnswer) return;
    waiting?.resolve(answer.slice(0, -endOfAnswer.length));
    waiting = null;
    answer = stderr = "";
  });
  child.stderr.setEncoding("utf8").on("data", (chunk: string) => {
    stderr = (stderr + chunk).slice(-MAX_STDERR_CHARS);
  });
  child.stdin.on("error", () => {});
  child.on("error", (error) => {
    stderr = error.message;
  });
  const exited = new Promise<void>((resolve) => {
    child.on("close", () => {
      failure = exitFailure(answer, stderr);
      waiting?.reject(failure);
      resolve();
    });
  });

  async function execute(statement: string, parameters: Parameter[]): Promise<Row[]> {
    if (failure) throw failure;
    child.stdin.write(script(statement, parameters));
    return parseAnswer(await new Promise((resolve, reject) => (waiting = { resolve, reject })));
  }

  async function end(backendId: string | null): Promise<void> {
    // The client leaves at the end of its input, and the server then rolls back.
    child.stdin.end();
    // Still true after a Ctrl-C, which ends the engine's client and leaves the statement running.
    if (waiting && backendId) await cancel(backendId);
    await within(CLOSE_TIMEOUT_MS, exited);
    child.kill("SIGKILL");
    child.stdout.destroy();
    child.stderr.destroy();
  }

  return { execute, end };
}
