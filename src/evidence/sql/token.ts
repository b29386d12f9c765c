export type TokenKind =
  | "value" // a parameter, as Silk printed it
  | "column"
  | "table"
  | "constant" // a literal that stands in the template: NULL, *, 'quoted', an ORDER BY position
  | "fixed" // literals that Django itself writes for an engine, and that no value is taken for
  | "keyword"
  | "operator"
  | "cast"
  | "alias"
  | "comma"
  | "open" // "(", "NAME(", "ARRAY[", "[" or "CASE"
  | "close"
  | "word"; // a bare word in a hand-written fragment

/** `text` is exact for a value and trimmed for everything else. */
export interface Token {
  kind: TokenKind;
  text: string;
  start: number;
  end: number;
}

export const QUOTED_NAME = '(?:"(?:[^"\\n]|"")+"|`[^`\\n]+`)';
export const TABLE_ALIAS = "[A-Z]{1,2}\\d+";

const NAME_PART = new RegExp(`${QUOTED_NAME}|[\\w$]+`, "g");

/** The unquoted parts of `"schema"."table" U0` or `U0."column"`. */
export function nameParts(text: string): string[] {
  return (text.match(NAME_PART) ?? []).map((part) =>
    /^["`]/.test(part) ? part.slice(1, -1).replaceAll('""', '"') : part,
  );
}

export function tableOf(token: Token): { name: string; alias: string | null } {
  const parts = nameParts(token.text);
  const aliased = new RegExp(`[^.] (?:\\w+|${QUOTED_NAME})$`).test(token.text.replace(/"[^"]*"|`[^`]*`/g, '"x"'));
  const alias = aliased ? (parts.pop() ?? null) : null;
  return { name: parts.at(-1) ?? "", alias };
}

const COMPARISON =
  /^(?:=|<>|!=|<=?|>=?|(?:NOT )?I?LIKE(?: BINARY)?|REGEXP(?: BINARY)?|!?~\*?|@>|<@|&&|\?[&|]?|@@|IS (?:NOT )?DISTINCT FROM)$/i;

export function isComparison(operator: string): boolean {
  return COMPARISON.test(operator);
}
