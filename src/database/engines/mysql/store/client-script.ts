import { randomBytes } from "node:crypto";
import type { Parameter, Row, ServerError } from "../../../store/session.ts";
import { failureOf, positional } from "./protocol.ts";

/** Random, so that no recorded text can spell it. */
const MARK = `end_${randomBytes(12).toString("hex")}`;
export const END_OF_ANSWER = `${MARK}\n1\n`;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", 0: "\0" };

/** Starts whichever client the image has. Errors join the rows, so that they arrive in order. */
export const START_CLIENT = [
  'exec "$(command -v mariadb || command -v mysql || echo mysql)" --no-defaults --batch --binary-mode --force --unbuffered',
  '--skip-reconnect --local-infile=0 --default-character-set=utf8mb4 --max-allowed-packet=1G "$@" 2>&1',
].join(" ");

/** The statement and its values travel as hex digits, which mean nothing to the client. PREPARE takes one statement. */
export function clientScript(statement: string, parameters: Parameter[]): string {
  const [text, values] = positional(statement, parameters);
  const names = values.map((_, index) => `@value${index}`);
  const settings = [`@statement = ${hex(text)}`, ...values.map((value, index) => `${names[index]} = ${hex(value)}`)];
  // If PREPARE fails, it has still dropped the statement before.
  return `SET ${settings.join(", ")}; PREPARE one FROM @statement;
EXECUTE one ${names.length > 0 ? `USING ${names.join(", ")}` : ""};
SELECT 1 AS ${MARK};\n`;
}

export function parseAnswer(answer: string): Row[] {
  const failure = failureIn(answer);
  if (failure) throw failure;
  const [header = "", ...lines] = answer.split("\n").slice(0, -1);
  const columns = header.split("\t");
  return lines.map((line) => Object.fromEntries(line.split("\t").map((field, at) => [columns[at], fieldValue(field)])));
}

/** Rows begin with the names of their columns, so only a failure begins so. Some clients echo the statement first. */
export function failureIn(answer: string): ServerError | null {
  const [, number, message = ""] = /^(?:-{14}\n.*?\n-{14}\n\n)?ERROR (\d+)[^:]*: ([^\n]*)/s.exec(answer) ?? [];
  return number ? failureOf(Number(number), message) : null;
}

function fieldValue(field: string): string | null {
  return field === "NULL" ? null : field.replace(/\\(.)/gs, (_, letter: string) => ESCAPES[letter] ?? letter);
}

function hex(text: string | null): string {
  return text === null ? "NULL" : `_utf8mb4 x'${Buffer.from(text).toString("hex")}'`;
}
