import type { Socket } from "node:net";
import mysql, { type Connection, type ConnectionOptions, type QueryError, type SslOptions } from "mysql2";
import { type Parameter, type Row, ServerError, type Session } from "../../../store/session.ts";
import { beginSession, CLOSE_TIMEOUT_MS, within } from "../../../store/transport.ts";
import { begin, killStatement } from "./begin.ts";
import { failureOf, positional } from "./protocol.ts";

export interface MysqlAddress {
  /** A name, an IP address, or the path of a socket. */
  host: string;
  port: number;
  user: string;
  password: string | undefined;
  /** "" for none. */
  database: string;
  /** The ways to try, in order; `false` is without TLS. */
  encryption: (SslOptions | false)[];
  timeoutMs: number;
}

const OPTIONS: ConnectionOptions = {
  multipleStatements: false,
  flags: ["-LOCAL_FILES", "-MULTI_STATEMENTS"],
  charset: "UTF8MB4_GENERAL_CI",
  maxPreparedStatements: 64,
  dateStrings: true,
  jsonStrings: true,
  supportBigNumbers: true,
  bigNumberStrings: true,
};

export async function openMysqlSession(address: MysqlAddress): Promise<Session> {
  const connection = await dial(address);
  let abandon: (() => void) | null = null;

  async function execute(statement: string, parameters: Parameter[]): Promise<Row[]> {
    try {
      return await new Promise((resolve, reject) => {
        abandon = () => reject(new ServerError("the connection is closed", null));
        run(connection, statement, parameters).then(resolve, reject);
      });
    } finally {
      abandon = null;
    }
  }

  // The server rolls back when the client leaves, but notices that only between statements.
  async function leave(connectionId: string | null): Promise<void> {
    if (!abandon) return new Promise((resolve) => connection.end(() => resolve()));
    if (!connectionId) return;
    const second = await dial({ ...address, timeoutMs: CLOSE_TIMEOUT_MS });
    await within(CLOSE_TIMEOUT_MS, run(second, killStatement(connectionId), [])).finally(() => drop(second));
  }

  const end = (connectionId: string | null): Promise<void> =>
    within(CLOSE_TIMEOUT_MS, leave(connectionId)).finally(() => {
      abandon?.();
      drop(connection);
    });
  return beginSession({ execute, end }, begin, address.timeoutMs);
}

/** Always as a prepared statement: the server binds the values, and refuses two statements in one. */
function run(connection: Connection, statement: string, parameters: Parameter[]): Promise<Row[]> {
  return new Promise((resolve, reject) => {
    connection.execute(...positional(statement, parameters), (error, result) => {
      if (error) return reject(serverError(error));
      const rows = Array.isArray(result) ? (result as Record<string, unknown>[]) : [];
      for (const row of rows) for (const column in row) row[column] = row[column]?.toString() ?? null;
      resolve(rows as Row[]);
    });
  });
}

async function dial({
  host,
  port,
  user,
  password,
  database,
  encryption,
  timeoutMs,
}: MysqlAddress): Promise<Connection> {
  let failure: QueryError | null = null;
  for (const ssl of encryption) {
    const connection = mysql.createConnection({
      ...OPTIONS,
      ...(host.startsWith("/") ? { socketPath: host } : { host, port }),
      ...{ user, password, database, ssl: ssl || undefined, connectTimeout: timeoutMs },
    });
    // A lost connection also fails the running and the next statement, which is where it is reported.
    connection.on("error", () => {});
    failure = await new Promise<QueryError | null>((resolve) => connection.connect(resolve));
    if (!failure) return connection;
    drop(connection);
    if (!/SSL/.test(failure.code)) break;
  }
  throw serverError(failure as QueryError);
}

/** mysql2's own `destroy` waits for the other side. */
function drop(connection: Connection): void {
  connection.destroy();
  (connection as Connection & { stream: Socket }).stream.destroy();
}

function serverError({ errno = 0, code, message }: QueryError): ServerError {
  if (errno >= 1000) return failureOf(errno, message);
  return new ServerError(
    code === "HANDSHAKE_NO_SSL_SUPPORT" ? "the server does not support SSL" : message || code,
    null,
  );
}
