import { connect as openSocket } from "node:net";
import type { ConnectionOptions } from "node:tls";
import pg from "pg";
import { type Parameter, type Row, ServerError, type Session, type TakeRow } from "../../../store/session.ts";
import { beginSession, CLOSE_TIMEOUT_MS, within } from "../../../store/transport.ts";
import { begin } from "./begin.ts";

export interface DirectAddress {
  /** A name, an IP address, or the directory of a socket. */
  host: string;
  port: number;
  user: string;
  database: string;
  /** Asked for only if the server wants one. */
  password(): string | undefined;
  /** The ways to try, in order; `false` is without TLS. */
  encryption: (ConnectionOptions | false)[];
  channelBinding: boolean;
  timeoutMs: number;
}

type Client = pg.Client & { processID: number; secretKey: number; getTransactionStatus(): string | null };

const CANCEL_REQUEST_CODE = 80877102;
const NO_TLS = /does not support SSL/;
const asText = { getTypeParser: () => (value: string) => value } as pg.CustomTypesConfig;

export async function openDirectSession(address: DirectAddress): Promise<Session> {
  const client = await dial(address);
  let running = false;

  async function execute(text: string, values: Parameter[], early?: TakeRow): Promise<Row[]> {
    running = true;
    try {
      // In the extended protocol the server refuses two statements in one message.
      const config = { text, values, queryMode: "extended" } as pg.QueryConfig;
      const rows = early ? await stream(client, config, early) : (await client.query(config)).rows;
      if (client.getTransactionStatus() !== "I") return rows;
      client.connection.stream.destroy();
      throw new ServerError("the statement ended the read-only transaction", "2D000");
    } catch (error) {
      throw serverError(error);
    } finally {
      running = false;
    }
  }

  async function rollBack(): Promise<void> {
    if (running) await cancel(client, address);
    // A pooler throws away a connection that is dropped inside a transaction.
    await client.query("ROLLBACK");
    // Nothing runs any more, and a backend that read much is slow to exit.
    void client.end();
    await new Promise((resolve) => client.connection.stream.once("finish", resolve).once("close", resolve));
  }

  const end = (): Promise<void> =>
    within(CLOSE_TIMEOUT_MS, rollBack()).finally(() => client.connection.stream.destroy());
  return beginSession({ execute, end }, begin, address.timeoutMs);
}

function stream(client: Client, config: pg.QueryConfig, take: TakeRow): Promise<Row[]> {
  return new Promise((resolve, reject) => {
    client
      .query(new pg.Query(config))
      .on("row", take)
      .on("error", reject)
      .on("end", () => resolve([]));
  });
}

async function dial(address: DirectAddress): Promise<Client> {
  let failure: ServerError | undefined;
  for (const ssl of address.encryption) {
    const client = createClient(address, ssl);
    try {
      await client.connect();
      return client;
    } catch (error) {
      client.connection.stream.destroy();
      const latest = serverError(error);
      if (!failure || NO_TLS.test(failure.message) || latest.sqlState === "28P01") failure = latest;
      if (!encryptionMayMatter(latest)) break;
    }
  }
  throw failure;
}

function encryptionMayMatter({ sqlState, message }: ServerError): boolean {
  return sqlState ? ["28000", "08P01"].includes(sqlState) : /SSL|TLS|certificate/i.test(message);
}

function createClient(address: DirectAddress, ssl: ConnectionOptions | false): Client {
  const { host, port, user, database } = address;
  const client = new pg.Client({
    host,
    port,
    user,
    database,
    ssl,
    sslnegotiation: "postgres",
    enableChannelBinding: address.channelBinding,
    connectionTimeoutMillis: address.timeoutMs,
    types: asText,
    password() {
      const password = address.password();
      if (!password) throw new ServerError("no password supplied", "28P01");
      return password;
    },
  } as pg.ClientConfig);
  // A lost connection also rejects the running and the next statement, which is where it is reported.
  client.on("error", () => {});
  // pg would add PGOPTIONS and the like, which PgBouncer refuses.
  return Object.assign(client, { getStartupConf: () => ({ user, database }) }) as unknown as Client;
}

/** The protocol's CancelRequest, which PgBouncer forwards too. */
function cancel(client: Client, { host, port }: DirectAddress): Promise<void> {
  const request = Buffer.alloc(16);
  for (const [index, word] of [request.length, CANCEL_REQUEST_CODE, client.processID, client.secretKey].entries()) {
    request.writeInt32BE(word, index * 4);
  }
  const socket = host.startsWith("/") ? openSocket(`${host}/.s.PGSQL.${port}`) : openSocket(port, host);
  socket.unref().write(request);
  return new Promise((resolve) => socket.on("error", () => {}).on("close", () => resolve()));
}

function serverError(error: unknown): ServerError {
  if (error instanceof ServerError) return error;
  if (error instanceof pg.DatabaseError) return new ServerError(error.message, error.code ?? null);
  // A name with several addresses fails with an AggregateError that has only a code.
  const { message, code } = error as NodeJS.ErrnoException;
  return new ServerError(message || code || "the connection failed", null);
}
