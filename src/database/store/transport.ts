import { type Parameter, type Row, ServerError, type Session, STATEMENT_TIMEOUT_MS, type TakeRow } from "./session.ts";

export const CONNECT_TIMEOUT_MS = 10_000;
export const CLOSE_TIMEOUT_MS = 3_000;
export const IDLE_TIMEOUT_MS = 120_000;
/** The server's own timeout comes first; this one is for a server that has gone silent. */
const ANSWER_TIMEOUT_MS = STATEMENT_TIMEOUT_MS + 5_000;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A route to the server. It is given one statement at a time. */
export interface Transport {
  execute(statement: string, parameters: Parameter[], early?: TakeRow): Promise<Row[]>;
  /** Cancels a running statement, rolls back and disconnects, within a time limit. */
  end(backendId: string | null): Promise<void>;
}

const openSessions = new Set<Session>();
let watchesSignals = true;

/** For the library: what a signal does is its host program's affair. */
export function leaveSignalsAlone(): void {
  watchesSignals = false;
}

/** Makes a connection read-only, and gives the id that its statements can be cancelled by. */
export type Begin = (execute: Transport["execute"]) => Promise<string | null>;

/** Orders and times a transport's statements, and ends it on a signal. */
export async function beginSession(transport: Transport, begin: Begin, timeoutMs: number): Promise<Session> {
  let queue: Promise<unknown> = Promise.resolve();
  let closing: Promise<void> | undefined;
  let undoing: Promise<void> | undefined;
  let backendId: string | null = null;

  async function execute(statement: string, parameters: Parameter[], limitMs: number, early?: TakeRow): Promise<Row[]> {
    if (closing) throw new ServerError("the connection is closed", null);
    if (statement.includes("\0")) throw new ServerError("a statement cannot hold a NUL character", "22021");
    const rows = await within(limitMs, transport.execute(statement, parameters, early));
    if (rows) return rows;
    void session.close();
    throw new ServerError(`no answer within ${limitMs / 1000} s`, null);
  }

  const session: Session = {
    run(statement, parameters = [], early = undefined) {
      const rows = queue.then(() => execute(statement, parameters, ANSWER_TIMEOUT_MS, early));
      queue = rows.then(ignore, ignore);
      return rows;
    },
    uninterrupted(work) {
      undoing = work.then(ignore, ignore).then(() => {
        undoing = undefined;
      });
      return work;
    },
    async close() {
      if (undoing) await within(CLOSE_TIMEOUT_MS, undoing);
      closing ??= transport
        .end(backendId)
        .catch(ignore)
        .then(() => forget(session));
      return closing;
    },
  };

  remember(session);
  try {
    backendId = await begin((statement, parameters) => execute(statement, parameters, timeoutMs));
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}

/** The work's result, or undefined if it takes longer than the limit. */
export function within<T>(limitMs: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), limitMs);
    work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

function ignore(): void {}

function remember(session: Session): void {
  if (watchesSignals && openSessions.size === 0) for (const signal of SIGNALS) process.on(signal, closeAllAndExit);
  openSessions.add(session);
}

function forget(session: Session): void {
  openSessions.delete(session);
  if (openSessions.size === 0) for (const signal of SIGNALS) process.off(signal, closeAllAndExit);
}

/** The server does not notice a dead client until its statement ends, so cancel before dying. */
async function closeAllAndExit(signal: NodeJS.Signals): Promise<void> {
  const handledElsewhere = process.listenerCount(signal) > 1;
  while (openSessions.size > 0) await openSessions.values().next().value?.close();
  if (!handledElsewhere) process.kill(process.pid, signal);
}
