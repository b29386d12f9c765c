import beginReadOnly from "../../../../../queries/postgres/begin-read-only.sql";
import cancelBackend from "../../../../../queries/postgres/cancel-backend.sql";
import psqlSettings from "../../../../../queries/postgres/psql-settings.sql";
import { type ClientCommand, type Dialogue, startClient } from "../../../store/client-process.ts";
import { ServerError, type Session } from "../../../store/session.ts";
import {
  beginSession,
  CLOSE_TIMEOUT_MS,
  CONNECT_TIMEOUT_MS,
  type Transport,
  within,
} from "../../../store/transport.ts";
import { begin } from "./begin.ts";
import { END_OF_ANSWER, PSQL_OPTIONS, parseAnswer, psqlScript } from "./psql-script.ts";

/** psql shows no SQLSTATE for a failure to connect. */
const CONNECT_FAILURES: [RegExp, string][] = [
  [/password authentication failed|no password supplied/, "28P01"],
  [/authentication failed|role ".*" does not exist|pg_hba\.conf/, "28000"],
  [/database ".*" does not exist/, "3D000"],
  [/permission denied for database/, "42501"],
];
const DIALOGUE: Dialogue = {
  script: psqlScript,
  endOfAnswer: END_OF_ANSWER,
  parseAnswer,
  // Docker reports a missing psql on stdout.
  exitFailure: (stdout, stderr) => exitFailure(stderr || (stdout.startsWith("OCI") ? stdout : "")),
};

export async function openPsqlSession(command: ClientCommand): Promise<Session> {
  const session = await beginSession(startPsql(command), begin, CONNECT_TIMEOUT_MS);
  try {
    await session.run(psqlSettings);
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}

function startPsql(command: ClientCommand): Transport {
  return startClient({ ...command, args: [...command.args, ...PSQL_OPTIONS] }, DIALOGUE, (pid) => cancel(command, pid));
}

async function cancel(command: ClientCommand, backendPid: string): Promise<void> {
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
