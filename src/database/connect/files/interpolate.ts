import type { Variables } from "../candidate.ts";

/** Braces nest up to two levels inside a default. */
const REFERENCE = /\$(?:\$|([A-Za-z_]\w*)|\{([A-Za-z_]\w*)(?:(:?)([-+?])((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*))?\})/g;
const MAX_VALUE_CHARS = 65_536;

/**
 * Expands `$NAME` and `${NAME}` with the shell's `:-`, `-`, `:+`, `+`, `:?` and `?`.
 * Python's .env readers leave a bare `$` alone, so there `pa$$word` stays as it is.
 */
export function interpolate(text: string, variables: Variables, dialect: "compose" | "dotenv"): string {
  const expanded = text.replace(REFERENCE, (whole, bare, name, colon, operator, operand) => {
    if (!name) {
      const value = bare ? variables[bare] : undefined;
      return value ?? (dialect === "dotenv" ? whole : bare ? "" : "$");
    }
    const value = variables[name];
    const isSet = colon ? Boolean(value) : value !== undefined;
    if (operator === "+") return isSet ? interpolate(operand, variables, dialect) : "";
    if (operator === "-" && !isSet) return interpolate(operand, variables, dialect);
    return value ?? "";
  });
  // Values that refer to each other can double on every line.
  return expanded.slice(0, MAX_VALUE_CHARS);
}
