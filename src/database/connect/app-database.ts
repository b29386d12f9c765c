import { InspectError } from "../../common/errors.ts";
import { COMMAND_LINE } from "../../common/vocabulary.ts";
import type { Engine } from "../engines/engine.ts";
import { withFileFrom } from "../engines/sqlite/connect/file-names.ts";
import type { Session } from "../store/session.ts";
import type { ConnectOptions } from "./connect.ts";
import { parseConnectionString } from "./connection-string.ts";
import { directTarget } from "./direct-target.ts";
import { dial } from "./failures.ts";
import { databaseOf, type Server } from "./server.ts";

export interface AppPlace {
  engine: Engine;
  label: string;
  open(): Promise<Session>;
}

/** What --app-db names. A bare name is a database on the server that holds Silk's. */
export function appPlace(text: string, silkServer: Server, { cwd, env }: ConnectOptions): AppPlace {
  try {
    const given = withFileFrom(cwd, parseConnectionString(text));
    const target = directTarget("--app-db", given, env);
    const isBareName = text.trim() === given.dbname && !given.engine && silkServer.engine.network !== null;
    const [server, database] = [isBareName ? silkServer : target.server, databaseOf(target)];
    if (!database) throw new InspectError("usage", "The URL names no database.", "End it with /name.");
    return {
      engine: server.engine,
      label: server.label(database),
      open: () => dial(server, database).catch(blameFlag),
    };
  } catch (error) {
    return blameFlag(error);
  }
}

function blameFlag(error: unknown): never {
  if (!(error instanceof InspectError)) throw error;
  const { message, next } = error.toldWith({ ...COMMAND_LINE, db: "--app-db" });
  throw new InspectError(error.code, `--app-db: ${message}`, next);
}
