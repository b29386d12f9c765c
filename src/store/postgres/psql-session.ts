import { spawn } from "node:child_process";
import beginReadOnly from "../../../queries/postgres/begin-read-only.sql";
import cancelBackend from "../../../queries/postgres/cancel-backend.sql";
import psqlSettings from "../../../queries/postgres/psql-settings.sql";
import { END_OF_ANSWER, PSQL_OPTIONS, parseAnswer, psqlScript } from "./psql-script.ts";
import { type Parameter, type Row, ServerError, type Session } from "./session.ts";
import { beginSession, CLOSE_TIMEOUT_MS, CONNECT_TIMEOUT_MS, type Transport, within } from "./transport.ts";

/** How to start psql, such as `docker exec -i db psql`. Credentials go in `env`, never in `args`. */
export interface PsqlCommand {
  program: string;
  args: string[];
  env: NodeJS.ProcessEnv;
}

/** psql shows no SQLSTATE for a failure to connect. */
const CONNECT_FAILURES: [RegExp, string][] = [
  [/password authentication failed|no password supplied/, "28P01"],
  [/authentication failed|role ".*" does not exist|pg_hba\.conf/, "28000"],
  [/database ".*" does not exist/, "3D000"],
  [/permission denied for database/, "42501"],
];
const MAX_STDERR_CHARS = 2_000;

export async function openPsqlSession(command: PsqlCommand): Promise<Session> {
  const session = await beginSession(startPsql(command), CONNECT_TIMEOUT_MS);
  try {
    await session.run(psqlSettings);
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}

function startPsql(command: PsqlCommand): Transport {
  const child = spawn(command.program, [...command.args, ...PSQL_OPTIONS], { env: command.env, windowsHide: true });
  let waiting: { resolve(answer: string): void; reject(error: ServerError): void } | null = null;
  let failure: ServerError | null = null;
  let answer = "";
  let tail = "";
  let stderr = "";

  child.stdout.setEncoding("utf8").on("data", (chunk: string) => {
    answer += chunk;
    // Looking at the end of `answer` itself would copy all of it for every chunk.
    tail = (tail + chunk).slice(-END_OF_ANSWER.length);
    if (tail !== END_OF_ANSWER) return;
    waiting?.resolve(answer.slice(0, -END_OF_ANSWER.length));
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
      // Docker reports a missing psql on stdout.
      failure = exitFailure(stderr || (answer.startsWith("OCI") ? answer : ""));
      waiting?.reject(failure);
      resolve();
    });
  });

  async function execute(statement: string, parameters: Parameter[]): Promise<Row[]> {
    if (failure) throw failure;
    child.stdin.write(psqlScript(statement, parameters));
    return parseAnswer(await new Promise((resolve, reject) => (waiting = { resolve, reject })));
  }

  async function end(backendPid: string | null): Promise<void> {
    // psql leaves at the end of its input, and the server then rolls back.
    child.stdin.end();
    // Still true after a Ctrl-C, which ends the engine's client and leaves the statement running.
    if (waiting && backendPid) await cancel(command, backendPid);
    await within(CLOSE_TIMEOUT_MS, exited);
    child.kill("SIGKILL");
    child.stdout.destroy();
    child.stderr.destroy();
  }

  return { execute, end };
}

/** `docker exec` passes no signal on, so it takes a second psql to stop the first one's statement. */
async function cancel(command: PsqlCommand, backendPid: string): Promise<void> {
  const psql = startPsql(command);
  const cancelled = psql.execute(beginReadOnly, []).then(() => psql.execute(cancelBackend, [backendPid]));
  await within(CLOSE_TIMEOUT_MS, cancelled).catch(() => {});
  await psql.end(null);
}

function exitFailure(output: string): ServerError {
  const message =
    /FATAL: +(.*)/.exec(output)?.[1] ??
    output
      .trim()
      .split("\n")[0]
      ?.replace(/^psql: (error: )?/, "");
  const sqlState = CONNECT_FAILURES.find(([pattern]) => pattern.test(output))?.[1] ?? null;
  return new ServerError(message?.trim() || "psql ended unexpectedly", sqlState);
}
