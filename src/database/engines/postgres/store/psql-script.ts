import { randomBytes } from "node:crypto";
import beginReadOnly from "../../../../../queries/postgres/begin-read-only.sql";
import openCursor from "../../../../../queries/postgres/psql-open-cursor.sql";
import { type Parameter, type Row, ServerError } from "../../../store/session.ts";

/** PL/pgSQL cannot run these, so they reach psql as they are: the pattern admits only plain words. */
const SAVEPOINT_COMMAND = /^(?:SAVEPOINT|RELEASE(?: SAVEPOINT)?|ROLLBACK TO(?: SAVEPOINT)?) \w+$/i;

// Random, so that no stored text can imitate them.
const MARK = randomBytes(9).toString("base64url");
const NULL_MARK = `N${MARK}`;
const ROW_MARK = `R${MARK}`;
const STATUS_MARK = `S${MARK}`;
export const END_OF_ANSWER = `E${MARK}\n`;

export const PSQL_OPTIONS = [
  "--no-psqlrc",
  "--no-password",
  "--quiet",
  "--no-align",
  "--field-separator-zero",
  `--record-separator=${ROW_MARK}`,
  `--pset=null=${NULL_MARK}`,
  "--pset=footer=off",
];

let statementCount = 0;

/** What to type into psql so that it runs one statement and prints an answer for `parseAnswer`. */
export function psqlScript(statement: string, parameters: Parameter[]): string {
  const command = statement
    .replace(/^(?:--.*\n)+/, "")
    .trim()
    .replace(/;$/, "");
  const isPlain = statement === beginReadOnly || SAVEPOINT_COMMAND.test(command);
  const run = isPlain
    ? [`${command};`]
    : [`${cursorOn(statement, parameters)};`, "\\if :ERROR", "\\else", "FETCH ALL FROM silk_inspect_rows;", "\\endif"];
  return [
    ...run,
    "\\if :ERROR",
    `\\echo ${STATUS_MARK} :SQLSTATE :LAST_ERROR_MESSAGE`,
    "\\else",
    ...(isPlain ? [] : ["CLOSE silk_inspect_rows;"]),
    "\\endif",
    `\\echo ${END_OF_ANSWER}`,
  ].join("\n");
}

function cursorOn(statement: string, parameters: Parameter[]): string {
  const literals = parameters.map((value) => (value === null ? "NULL" : `'${hex(String(value))}'`));
  return openCursor
    .replaceAll("{name}", `silk_inspect_${++statementCount}`)
    .replace("{parameters}", literals.join(", "))
    .replace("{statement}", hex(statement));
}

function hex(text: string): string {
  return Buffer.from(text).toString("hex");
}

export function parseAnswer(answer: string): Row[] {
  const failure = answer.indexOf(STATUS_MARK);
  if (failure >= 0) {
    const [sqlState, ...words] = answer.slice(failure + STATUS_MARK.length + 1, -1).split(" ");
    throw new ServerError(words.join(" "), sqlState || null);
  }
  const [header = "", ...records] = answer.slice(0, -1).split(ROW_MARK);
  const columns = header.split("\0");
  return records.map((record) => {
    const row: Row = {};
    record.split("\0").forEach((value, index) => {
      row[columns[index] as string] = value === NULL_MARK ? null : value;
    });
    return row;
  });
}
