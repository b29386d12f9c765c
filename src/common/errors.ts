import { COMMAND_LINE, type Phrase, type Vocabulary, worded } from "./vocabulary.ts";

export const EXIT_USAGE = 2;
const EXIT_NO_DATABASE = 3;

const EXIT_CODES = {
  usage: EXIT_USAGE,
  "not-found": EXIT_USAGE,
  ambiguous: EXIT_USAGE,
  refused: EXIT_USAGE,
  "no-database": EXIT_NO_DATABASE,
  "several-databases": EXIT_NO_DATABASE,
  authentication: EXIT_NO_DATABASE,
  "no-silk-tables": EXIT_NO_DATABASE,
  permission: EXIT_NO_DATABASE,
  timeout: EXIT_NO_DATABASE,
  database: EXIT_NO_DATABASE,
} as const;

export type ErrorCode = keyof typeof EXIT_CODES;

/** An error as it is told. */
export interface Failure {
  code: string;
  message: string;
  next: string;
  details: string[];
}

/** Anything but an InspectError is a fault of ours. */
export function failureOf(error: unknown, say: Vocabulary = COMMAND_LINE): Failure {
  if (error instanceof InspectError) return error.toldWith(say);
  return {
    code: "internal",
    message: `Unexpected failure: ${error instanceof Error ? error.message : error}`,
    next: "This is a bug in silk-inspect. --debug shows where.",
    details: [],
  };
}

/** A failure that the user can act on: `message` is the cause, `next` the step to take, `details` one line each. */
export class InspectError extends Error {
  readonly code: ErrorCode;
  readonly next: string;
  readonly details: string[];
  readonly #phrases: { message: Phrase; next: Phrase };

  constructor(code: ErrorCode, message: Phrase, next: Phrase, details: string[] = []) {
    super(worded(message, COMMAND_LINE));
    this.name = "InspectError";
    this.code = code;
    this.next = worded(next, COMMAND_LINE);
    this.#phrases = { message, next };
    this.details = details;
  }

  toldWith(say: Vocabulary): Failure {
    const { message, next } = this.#phrases;
    return { code: this.code, message: worded(message, say), next: worded(next, say), details: this.details };
  }

  get exitCode(): number {
    return EXIT_CODES[this.code];
  }
}
