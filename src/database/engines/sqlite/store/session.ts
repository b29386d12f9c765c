import { setTimeout as pause } from "node:timers/promises";
import beginSql from "../../../../../queries/sqlite/begin-snapshot.sql";
import settingsSql from "../../../../../queries/sqlite/settings.sql";
import { InspectError } from "../../../../common/errors.ts";
import { LOCK_TIMEOUT_MS, type Parameter, type Row, ServerError, type Session } from "../../../store/session.ts";
import { beginSession, CONNECT_TIMEOUT_MS, within } from "../../../store/transport.ts";
import { damaged, type OpenMode, openModeOf } from "./file.ts";
import type { Answer } from "./reader-process.ts";
import { type ReaderProcess, startReader } from "./start-reader.ts";

/** Well under the 5 s that Django waits for a lock. */
const WRITER_PATIENCE_MS = 500;
const RETRY_PAUSE_MS = 5;
const CODES = { busy: 5, readOnly: 8, corrupt: 11, cannotOpen: 14, protocol: 15, notDatabase: 26, hotJournal: 776 };
/** The log came or went, or its index was being rebuilt, just as the file was opened. */
const LOG_IN_FLUX = [CODES.cannotOpen, CODES.protocol, 264, 520, 1288, 1544];

interface Opened {
  access: OpenMode;
  reader: ReaderProcess;
}

export function openSqliteSession(path: string): Promise<Session> {
  let opened: Opened | null = open(path);
  let hasEnded = false;

  async function letGo(): Promise<void> {
    const reader = opened?.reader;
    opened = null;
    await reader?.stop();
  }

  async function execute(statement: string, parameters: Parameter[]): Promise<Row[]> {
    const deadline = Date.now() + LOCK_TIMEOUT_MS;
    while (!hasEnded) {
      opened ??= open(path);
      const { access, reader } = opened;
      const answer = await unlessWriterWaits(reader.ask({ statement, parameters }), access);
      if (hasEnded) break;
      const isTorn = answer === "gave way" || access.hasChanged();
      if (!isTorn && !answer) throw crash(path, reader.lastWords());
      if (!isTorn && answer && "rows" in answer) return answer.rows;

      const failure = !isTorn && answer && "code" in answer ? answer : { code: CODES.busy, message: "" };
      const mustReopen = isTorn || LOG_IN_FLUX.includes(failure.code);
      const mayPass = mustReopen || (failure.code & 0xff) === CODES.busy;
      if (mustReopen) await letGo();
      if (!mayPass || Date.now() > deadline) throw explain(path, failure);
      await pause(RETRY_PAUSE_MS);
    }
    throw new ServerError("the connection is closed", null);
  }

  function end(): Promise<void> {
    hasEnded = true;
    return letGo();
  }

  return beginSession({ execute, end }, async () => null, CONNECT_TIMEOUT_MS);
}

function open(path: string): Opened {
  const access = openModeOf(path);
  return { access, reader: startReader(access.uri, settingsSql + (access.mode === "wal" ? beginSql : "")) };
}

async function unlessWriterWaits(asked: Promise<Answer | null>, access: OpenMode): Promise<Answer | null | "gave way"> {
  if (access.mode !== "journal") return asked;
  for (;;) {
    const answer = await within(WRITER_PATIENCE_MS, asked);
    if (answer !== undefined) return answer;
    if (access.hasWaitingWriter()) return "gave way";
  }
}

function crash(path: string, lastWords: string): Error {
  return lastWords.includes("Utf8Error")
    ? damaged(path, "it holds text that is not UTF-8")
    : new ServerError(lastWords, null);
}

function explain(path: string, { code, message }: { code: number; message: string }): Error {
  const primary = code & 0xff;
  if (primary === CODES.corrupt || primary === CODES.notDatabase) return damaged(path, message);
  if (primary === CODES.busy) {
    const next = "Try again when the writer is done. With PRAGMA journal_mode=WAL, neither waits for the other.";
    return new InspectError("timeout", `${path} was being written to for ${LOCK_TIMEOUT_MS / 1000} s.`, next);
  }
  if (code === CODES.hotJournal) {
    const next = "Run any manage.py command that reads it, such as showmigrations, which undoes that write.";
    return new InspectError("database", `${path} holds a write that was interrupted.`, next);
  }
  if (LOG_IN_FLUX.includes(code)) {
    const next =
      "Make its -wal and -shm files readable, or copy it and its -wal file to a folder that you may write to.";
    return new InspectError("permission", `The write-ahead log of ${path} cannot be read.`, next);
  }
  const sqlState = primary === CODES.readOnly ? "25006" : /^no such (table|column)/.test(message) ? "42P01" : "42000";
  return new ServerError(message, sqlState);
}
