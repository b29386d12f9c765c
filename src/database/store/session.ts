/** Every value arrives as text, whichever engine and route carried it. */
export type Row = Record<string, string | null>;
export type Parameter = string | number | null;

/** A route that can hands each row to this as it arrives, and leaves it out of the result. */
export type TakeRow = (row: Row) => void;

export const STATEMENT_TIMEOUT_MS = 30_000;
export const LOCK_TIMEOUT_MS = 5_000;

/** One open, read-only connection, which keeps one snapshot wherever that holds up no writer. */
export interface Session {
  /** Runs exactly one statement. Calls may overlap; they run in order. Rejects with a `ServerError`. */
  run(statement: string, parameters?: Parameter[], early?: TakeRow): Promise<Row[]>;
  /** Makes `close` wait a moment for work that must undo what a rollback does not. */
  uninterrupted<Result>(work: Promise<Result>): Promise<Result>;
  /** Rolls back and disconnects. Never rejects. */
  close(): Promise<void>;
}

export class ServerError extends Error {
  /** The SQLSTATE that Postgres has for this failure, or null when the connection itself failed. */
  readonly sqlState: string | null;

  constructor(message: string, sqlState: string | null) {
    super(message);
    this.name = "ServerError";
    this.sqlState = sqlState;
  }
}
