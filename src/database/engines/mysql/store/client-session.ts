import { type ClientCommand, type Dialogue, startClient } from "../../../store/client-process.ts";
import { ServerError, type Session } from "../../../store/session.ts";
import {
  beginSession,
  CLOSE_TIMEOUT_MS,
  CONNECT_TIMEOUT_MS,
  type Transport,
  within,
} from "../../../store/transport.ts";
import { begin, killStatement } from "./begin.ts";
import { clientScript, END_OF_ANSWER, failureIn, parseAnswer, START_CLIENT } from "./client-script.ts";

const DIALOGUE: Dialogue = {
  script: clientScript,
  endOfAnswer: END_OF_ANSWER,
  parseAnswer,
  exitFailure: (stdout, stderr) =>
    failureIn(stdout) ??
    new ServerError((stderr || stdout).trim().split("\n")[0] || "the client ended unexpectedly", null),
};

/** `shell` starts an `sh`, as `docker exec -i db sh` does. `login` is the client's flags for the user and the database. */
export function openClientSession(shell: ClientCommand, login: string[]): Promise<Session> {
  const start = (): Transport =>
    startClient({ ...shell, args: [...shell.args, "-c", START_CLIENT, "sh", ...login] }, DIALOGUE, cancel);

  async function cancel(connectionId: string): Promise<void> {
    const second = start();
    await within(CLOSE_TIMEOUT_MS, second.execute(killStatement(connectionId), [])).catch(() => {});
    await second.end(null);
  }

  return beginSession(start(), begin, CONNECT_TIMEOUT_MS);
}
