import { InspectError } from "../errors.ts";
import { ServerError } from "../store/postgres/session.ts";

export const NAME_IT = "Name the database with --db postgres://user:password@host:5432/name, or --container NAME.";

const NETWORK_CAUSES: [RegExp, string, string][] = [
  [/ECONNREFUSED|ENOENT|EADDRNOTAVAIL/, "nothing is listening there", "Start Postgres, or check the host and port."],
  [/ENOTFOUND|EAI_AGAIN/, "the host name is unknown", "Check the host; for a compose service use --container."],
  [/does not support SSL/, "the server does not offer TLS", "Lower sslmode to prefer, or turn on TLS there."],
  [/executable file.*not found/, "it has no psql and no port to dial", "Publish the container's Postgres port."],
];

export class UnsupportedEngine extends InspectError {}

/** For a URL scheme or a Django ENGINE that is not Postgres. */
export function unsupportedEngine(engine: string): InspectError {
  const name = /sqlite|spatialite/i.test(engine) ? "SQLite" : /mysql|mariadb/i.test(engine) ? "MySQL" : `"${engine}"`;
  return new UnsupportedEngine(
    "no-database",
    `${name} is not supported: only Postgres can be read.`,
    "If Silk records to a Postgres database, name it with --db.",
  );
}

/** Turns a failure to open or inspect `target` into its cause and the next step. Anything else is a bug, and is rethrown. */
export function explainFailure(error: unknown, target: string): InspectError {
  if (error instanceof InspectError) return error;
  if (!(error instanceof ServerError)) throw error;
  const { message, sqlState } = error;
  const cannotConnect = (cause: string): string => `Cannot connect to ${target}: ${cause.replace(/\.$/, "")}.`;

  // PgBouncer gives every refusal the same SQLSTATE.
  if (sqlState === "28P01" || /(password|SASL) authentication failed/.test(message)) {
    const cause = /no password supplied/.test(message) ? "the server wants a password" : "wrong user or password";
    const next = "Give the right one in the --db URL, in PGPASSWORD or in ~/.pgpass (mode 0600).";
    return new InspectError("authentication", cannotConnect(cause), next);
  }
  if (sqlState === "28000") {
    return new InspectError("authentication", cannotConnect(message), "Check the user name and pg_hba.conf.");
  }
  if (isMissingDatabase(error)) {
    return new InspectError("no-database", cannotConnect("the database does not exist"), "Check its name.");
  }
  if (sqlState === "42501") {
    return new InspectError("permission", cannotConnect(message), "Grant CONNECT to this user, or use another.");
  }
  if (/timeout expired|ETIMEDOUT|no answer within/.test(message)) {
    const next = "Check the host and port, and any firewall or VPN on the way.";
    return new InspectError("timeout", cannotConnect("the server did not answer in time"), next);
  }
  if (sqlState) return new InspectError("database", cannotConnect(message), "Try again, or see the server's log.");

  const known = NETWORK_CAUSES.find(([pattern]) => pattern.test(message));
  if (known) return new InspectError("no-database", cannotConnect(known[1]), known[2]);
  const next = /cert/i.test(message)
    ? "Check sslrootcert, sslmode and the host name."
    : "Check that Postgres runs there.";
  return new InspectError("no-database", cannotConnect(message), next);
}

export function isMissingDatabase(error: unknown): boolean {
  return error instanceof ServerError && (error.sqlState === "3D000" || /^no such database/.test(error.message));
}
