import type { TokenKind } from "../token.ts";
import type { Expectation, Scope } from "./scope.ts";

/** One token that could stand at an offset, and what would follow it. */
export interface TokenChoice {
  kind: TokenKind;
  end: number;
  scope: Scope;
  expect: Expectation;
  /** How unlike Django's SQL this reading is; absent for what Django writes. */
  cost?: number;
}

/** Whether the engine reads this token as the scanner does. */
export function isNative(text: string, at: number, step: TokenChoice): boolean {
  return !step.scope.dialect.foreign?.test(text.slice(at, step.end));
}

export const STRING = "(?:E'(?:[^'\\\\]|\\\\[\\s\\S]|'')*'|'(?:[^']|'')*')";
export const TYPE_NAME =
  "[a-zA-Z_]\\w*(?: precision| varying)?(?:\\(\\d+(?:, ?\\d+)?\\))?(?: with(?:out)? time zone)?(?:\\[\\d*\\])*";
