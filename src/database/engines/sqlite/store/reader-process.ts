// The process that holds a SQLite file open. libsql cannot interrupt a statement, keeps its locks after close() until
// garbage collection, and aborts on text that is not UTF-8. Ending a process settles all three.
import Database from "libsql";
import type { Parameter, Row } from "../../../store/session.ts";

export interface Question {
  statement: string;
  parameters: Parameter[];
}
export type Answer = { rows: Row[] } | { message: string; code: number };

const [uri = "", setup = ""] = process.argv.slice(2);
const prepared = new Map<string, Database.Statement>();
let database: Database.Database | undefined;

function rowsOf({ statement, parameters }: Question): Row[] {
  if (!database) {
    const opened = new Database(uri);
    opened.exec(setup);
    database = opened;
  }
  const query = prepared.get(statement) ?? database.prepare(statement);
  // A read-only handle still lets ATTACH and VACUUM INTO create other files.
  if (query.columns().length === 0) throw new Error("only a statement that returns rows is run");
  prepared.set(statement, query);
  const rows = query.all(parameters) as Record<string, unknown>[];
  for (const row of rows) for (const column in row) row[column] = asText(row[column]);
  return rows as Row[];
}

/** libsql cuts text at a NUL, so statements return what a visitor may have typed as bytes. */
function asText(value: unknown): string | null {
  if (value instanceof ArrayBuffer) return Buffer.from(value).toString();
  return value === null ? null : String(value);
}

function answer(question: Question): Answer {
  try {
    return { rows: rowsOf(question) };
  } catch (error) {
    const { message, rawCode = 0 } = error as Error & { rawCode?: number };
    return { message, code: rawCode };
  }
}

process.on("message", (question: Question) => process.send?.(answer(question)));
