/** Every value arrives in Postgres's text form, whichever route carried it. */
export type Row = Record<string, string | null>;
export type Parameter = string | number | null;

export const STATEMENT_TIMEOUT_MS = 30_000;
export const LOCK_TIMEOUT_MS = 5_000;

/** One open, read-only, repeatable-read transaction. */
export interface Session {
  /** Runs exactly one statement. Calls may overlap; they run in order. Rejects with a `ServerError`. */
  run(statement: string, parameters?: Parameter[]): Promise<Row[]>;
  /** Makes `close` wait a moment for work that must undo what a rollback does not. */
  uninterrupted<Result>(work: Promise<Result>): Promise<Result>;
  /** Rolls back and disconnects. Never rejects. */
  close(): Promise<void>;
}

export class ServerError extends Error {
  /** The SQLSTATE, or null when the connection itself failed. */
  readonly sqlState: string | null;

  constructor(message: string, sqlState: string | null) {
    super(message);
    this.name = "ServerError";
    this.sqlState = sqlState;
  }
}
