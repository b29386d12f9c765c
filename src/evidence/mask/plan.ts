import { fold } from "../sql/plan-values.ts";
import { holdsSecretKey, isSecretName, MASK } from "./sensitive.ts";

// A name, a quoted constant, a number, or what ends a condition.
const PART = /"(?:[^"\n]|"")*"|'((?:[^']|'')*)'(?:::(timestamp|date))?| AND | OR |\n|[A-Za-z_][\w$]*|\d+(?:\.\d+)?/g;

/** Masks the constants of a plan that are among the query's secrets, or that follow a sensitive name in a condition. */
export function maskPlan(text: string, secrets: string[] | null): string {
  const known = secrets?.map(fold).filter((secret) => secret !== "");
  const exact = new Set(known);
  const long = known?.filter((secret) => secret.length >= 6).slice(0, 100) ?? [];
  let sensitiveName: string | null = null;
  return text.replace(PART, (part: string, literal: string | undefined, moment: string | undefined, offset: number) => {
    if (literal === undefined) {
      if (part === "\n" || part.startsWith(" ")) sensitiveName = null;
      else if (/^\d/.test(part)) return sensitiveName && exact.has(part) && text[offset - 1] === " " ? MASK : part;
      else if (isSecretName(part) && text[offset + part.length] !== ".") sensitiveName = part;
      return part;
    }
    const value = fold(literal.replaceAll("''", "'"));
    const related = long.some(
      (secret) => value.includes(secret) || (value.length >= 6 && secret.includes(value.slice(0, -1))),
    );
    // With no reading of the query, nothing says which of its constants are secret.
    const secret =
      !secrets || (sensitiveName !== null && !moment) || exact.has(value) || related || holdsSecretKey(literal);
    if (!secret && text.slice(offset - 4, offset).includes("->") && isSecretName(literal)) sensitiveName = literal;
    return secret ? `'${MASK}'${moment ? `::${moment}` : ""}` : part;
  });
}
