import { readFailure } from "./read-failure.ts";
import { type Parameter, type Row, ServerError, type Session, type TakeRow } from "./session.ts";

export interface Reader {
  /** Rejects with an `InspectError`. */
  read(statement: string, parameters?: Parameter[], early?: TakeRow): Promise<Row[]>;
  /** Runs a statement whose failure must not end the snapshot. A lost connection still rejects. */
  attempt(statement: string, parameters?: Parameter[]): Promise<Row[] | ServerError>;
}

export function readerOf(session: Session): Reader {
  return {
    read: (statement, parameters, early) =>
      session.run(statement, parameters, early).catch((error: unknown) => Promise.reject(readFailure(error))),
    attempt: (statement, parameters) =>
      session
        .run(statement, parameters)
        .catch((error: unknown) =>
          error instanceof ServerError && error.sqlState !== null ? error : Promise.reject(readFailure(error)),
        ),
  };
}
