import { endOf, sticky } from "../../../common/sticky.ts";
import { isComparison, QUOTED_NAME } from "../token.ts";
import type { Scope } from "./scope.ts";
import { isNative, STRING, type TokenChoice, TYPE_NAME } from "./token-choice.ts";

const NAME = `(?:${QUOTED_NAME}|[A-Za-z_]\\w*)`;
const COLUMN = sticky(`\\s*(?:${NAME}(?:\\.(?:${NAME}|\\*))+|${QUOTED_NAME})`);
const CONSTANT = sticky(`\\s*(?:${STRING}|\\d+(?:\\.\\d+)?\\b)`);
const CAST = sticky(`\\s*::${TYPE_NAME}`);
// Comments and semicolons are left out on purpose: a fragment that holds one is not read.
const OPERATOR = /\s*(?:(?:not )?i?like\b|is (?:not )?distinct from\b|(?:(?!--|\/\*)[-+*/<>=~!@#%^&|?]){1,4}) ?/iy;
const LIST = /\s*(?:not )?in ?\((?!\s*select\s)/iy;
const OPEN = /\s*(?:[A-Za-z_]\w*)?\(/y;
const CLOSE = /\s*\)/y;
const COMMA = /\s*, ?/y;
// A date or a UUID would otherwise read as a subtraction.
const BEFORE_PRINTED_VALUE = / ?(?=\d{4}-\d\d-\d\d|[\da-f]{8}-[\da-f]{4}-)/y;
const WORD = /\s*[A-Za-z_]\w*/y;

/** The next token of hand-written SQL, where any case, spacing and bare name goes. */
export function rawStep(text: string, at: number, scope: Scope): TokenChoice | null {
  const step = rawToken(text, at, scope);
  if (!step || !isNative(text, at, step)) return null;
  const end = endOf(BEFORE_PRINTED_VALUE, text, step.end);
  return end ? { ...step, end, expect: "right" } : step;
}

function rawToken(text: string, at: number, scope: Scope): TokenChoice | null {
  const token = (kind: TokenChoice["kind"], end: number): TokenChoice | null =>
    end ? { kind, end, scope, expect: "connective" } : null;
  let end = endOf(CLOSE, text, at);
  if (end) return scope.parent && { kind: "close", end, scope: scope.parent, expect: "connective" };
  end = endOf(LIST, text, at);
  if (end) return { kind: "open", end, scope: scope.open("list"), expect: "right" };
  end = endOf(OPERATOR, text, at);
  if (end)
    return { kind: "operator", end, scope, expect: isComparison(text.slice(at, end).trim()) ? "right" : "connective" };
  end = endOf(OPEN, text, at);
  if (end) return { kind: "open", end, scope: scope.open("call"), expect: "connective" };
  end = endOf(COMMA, text, at);
  if (end) return { kind: "comma", end, scope, expect: scope.nesting.kind === "list" ? "right" : "connective" };
  return (
    token("constant", endOf(CONSTANT, text, at)) ??
    token("column", endOf(COLUMN, text, at)) ??
    token("cast", endOf(CAST, text, at)) ??
    token("word", endOf(WORD, text, at))
  );
}

const RAW_OPERAND = sticky(
  `\\s*(?:${STRING}|${NAME}\\.${NAME}(?![\\w@./-])|${QUOTED_NAME}|[a-zA-Z_]*\\(|(?:true|false|null|NULL|TRUE|FALSE)\\b)`,
);
const RAW_FOLLOWER = /\s*\)|::|\s+(?:and|or|then|else|end|order by|group by|limit|having|escape|union)\s/iy;

/** Whether the right side of a hand-written comparison is SQL rather than a parameter. */
export function isRawOperand(text: string, at: number): boolean {
  return endOf(RAW_OPERAND, text, at) > 0;
}

export function endsRawValue(text: string, at: number, scope: Scope): boolean {
  return endOf(RAW_FOLLOWER, text, at) > 0 || (scope.nesting.kind !== "group" && text[at] === ",");
}
