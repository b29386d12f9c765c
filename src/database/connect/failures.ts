import { InspectError } from "../../common/errors.ts";
import type { Engine } from "../engines/engine.ts";
import { ServerError, type Session } from "../store/session.ts";
import type { Server } from "./server.ts";

export const NAME_IT =
  "Name the database with --db postgres://user:password@host:5432/name (or mysql://…, or a SQLite file), or --container NAME.";

const networkCauses = (product: string): [pattern: RegExp, cause: string, next: string][] => [
  [/ECONNREFUSED|ENOENT|EADDRNOTAVAIL/, "nothing is listening there", `Start ${product}, or check the host and port.`],
  [/ENOTFOUND|EAI_AGAIN/, "the host name is unknown", "Check the host; for a compose service use --container."],
  [/does not support SSL/, "the server does not offer TLS", "Lower sslmode to prefer, or turn on TLS there."],
  [/psql.*executable file.*not found/, "it has no psql and no port to dial", "Publish the container's Postgres port."],
  [
    /executable file.*not found|mysql: not found/,
    "it has no client and no port to dial",
    "Publish the container's port.",
  ],
];

/** A failure that shows the project's database not to be on the default engine. */
export class OtherEngine extends InspectError {}

/** For a URL scheme or a Django ENGINE that no store reads. */
export function unsupportedEngine(engine: string): InspectError {
  return new OtherEngine(
    "no-database",
    `"${engine}" is not supported: only Postgres, SQLite, MySQL and MariaDB can be read.`,
    (say) => `If Silk records to one of those, name it with ${say.db}.`,
  );
}

/** Turns a failure to open or inspect `target` into its cause and the next step. Anything else is a bug, and is rethrown. */
export function explainFailure(error: unknown, target: string, { product, network }: Engine): InspectError {
  if (error instanceof InspectError) return error;
  if (!(error instanceof ServerError)) throw error;
  const { message, sqlState } = error;
  if (!network) return new InspectError("database", `Cannot read ${target}: ${message}.`, "Check the file.");
  const { advice } = network;
  const cannotConnect = (cause: string): string => `Cannot connect to ${target}: ${cause.replace(/\.$/, "")}.`;

  // PgBouncer gives every refusal the same SQLSTATE.
  if (sqlState === "28P01" || /(password|SASL) authentication failed/.test(message)) {
    const cause = /no password supplied|using password: NO/.test(message)
      ? "the server wants a password"
      : "wrong user or password";
    return new InspectError("authentication", cannotConnect(cause), advice.wrongPassword);
  }
  if (sqlState === "28000") {
    return new InspectError("authentication", cannotConnect(message), advice.unknownUser);
  }
  if (isMissingDatabase(error)) {
    return new InspectError("no-database", cannotConnect("the database does not exist"), "Check its name.");
  }
  if (sqlState === "42501") {
    return new InspectError("permission", cannotConnect(message), advice.noPrivilege);
  }
  if (/timeout expired|ETIMEDOUT|no answer within/.test(message)) {
    const next = "Check the host and port, and any firewall or VPN on the way.";
    return new InspectError("timeout", cannotConnect("the server did not answer in time"), next);
  }
  if (sqlState) return new InspectError("database", cannotConnect(message), "Try again, or see the server's log.");

  const known = networkCauses(product).find(([pattern]) => pattern.test(message));
  if (known) return new InspectError("no-database", cannotConnect(known[1]), known[2]);
  const next = /cert/i.test(message)
    ? "Check sslrootcert, sslmode and the host name."
    : `Check that ${product} runs there.`;
  return new InspectError("no-database", cannotConnect(message), next);
}

/** Opens a session, or rejects with the cause and the next step. */
export function dial(server: Server, database: string): Promise<Session> {
  return server
    .open(database)
    .catch((error: unknown) => Promise.reject(explainFailure(error, server.label(database), server.engine)));
}

export function isMissingDatabase(error: unknown): boolean {
  return error instanceof ServerError && (error.sqlState === "3D000" || /^no such database/.test(error.message));
}
