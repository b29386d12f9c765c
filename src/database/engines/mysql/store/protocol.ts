import { type Parameter, ServerError } from "../../../store/session.ts";

const SQL_STATES: [string, number[]][] = [
  ["28P01", [1045, 1698]],
  ["28000", [1130, 3118, 3159, 4151]],
  ["3D000", [1049]],
  ["42501", [1044, 1142, 1143]],
  ["42P01", [1146]],
  ["42703", [1054]],
  ["55P03", [1205]],
  ["57014", [1317, 1969, 3024]],
  ["25006", [1792]],
];

/** The numbers from 2000 to 2999 are the client's own: the connection failed. */
export function failureOf(number: number, message: string): ServerError {
  const known = SQL_STATES.find(([, numbers]) => numbers.includes(number))?.[0];
  return new ServerError(message, known ?? (number >= 2000 && number < 3000 ? null : "HY000"));
}

/** MySQL has only `?`, so a numbered parameter is sent once for each use. Recorded SQL has none, and stays as it is. */
export function positional(statement: string, parameters: Parameter[]): [string, (string | null)[]] {
  if (parameters.length === 0) return [statement, []];
  const values: (string | null)[] = [];
  const text = statement.replace(/^--.*\n/gm, "").replace(/\$(\d)/g, (_, position: string) => {
    values.push(parameters[Number(position) - 1]?.toString() ?? null);
    return "?";
  });
  return [text, values];
}
