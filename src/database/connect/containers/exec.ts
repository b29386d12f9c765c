import type { Exec, Image, Login } from "../../engines/engine.ts";
import type { ClientCommand } from "../../store/client-process.ts";
import { ServerError, type Session } from "../../store/session.ts";
import type { Variables } from "../candidate.ts";
import type { Container } from "./runtime.ts";

/** A session through the container's own client: by the server's socket, else by its port there. */
export async function openThroughExec(
  image: Image,
  container: Container,
  login: Login,
  database: string,
  env: Variables,
): Promise<Session> {
  const exec: Exec = (program, variables) => execCommand(container, program, variables, env);
  try {
    return await image.openClient(exec, login, database);
  } catch (error) {
    if (!(error instanceof ServerError && image.socketRefused.test(error.message))) throw error;
    return image.openClient(exec, { ...login, host: "127.0.0.1" }, database);
  }
}

/** `--env NAME` copies the value from the runtime's environment, so that it stands in no argument list. */
function execCommand({ runtime, id }: Container, program: string, variables: Variables, env: Variables): ClientCommand {
  const settings = Object.entries(variables).filter(([, value]) => value);
  const args = ["exec", "--interactive", ...settings.flatMap(([name]) => ["--env", name]), id, program];
  return { program: runtime, args, env: { ...env, ...Object.fromEntries(settings) } };
}
