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

/** Where a sticky pattern that matches at `start` ends, or 0. */
export function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** Whether the engine reads this token as the scanner does. */
export function isNative(text: string, at: number, step: TokenChoice): boolean {
  return !step.scope.dialect.foreign?.test(text.slice(at, step.end));
}

export const sticky = (source: string): RegExp => new RegExp(source, "y");

export const STRING = "(?:E'(?:[^'\\\\]|\\\\[\\s\\S]|'')*'|'(?:[^']|'')*')";
export const TYPE_NAME =
  "[a-zA-Z_]\\w*(?: precision| varying)?(?:\\(\\d+(?:, ?\\d+)?\\))?(?: with(?:out)? time zone)?(?:\\[\\d*\\])*";
