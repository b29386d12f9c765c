import type { Family } from "../store/catalog.ts";

/**
 * What a value's place in the statement says of its type. "key" is a JSON key: an index if it is a number. "path" is a
 * JSON path, and "setting" a unit, zone or format that Django chose.
 */
export type Expected = Family | "not-text" | "key" | "path" | "setting";

/** How Django spells SQL for one engine, and how that engine reads it. */
export interface Dialect {
  /** Matches a token that this engine would read otherwise than the scanner does, or not at all. */
  foreign: RegExp | null;
  /** Sticky. Literals that Django's own templates hold, each known by the text around it. */
  fixed: RegExp | null;
  /** Where a printed object ends whose text has commas, brackets or quotes of its own. */
  compoundEnd(text: string, start: number): number | null;
  /** Whether a printed value can be of this type. */
  fits(value: string, type: Expected): boolean;
  /** The value as the driver would have written it, or null when Silk's text has lost part of it. */
  literal(value: string, type: Expected): string | null;
  /** A shape respelled for the one parser, which knows only Postgres. It is never run. */
  asPostgres(shape: string): string;
  /** A plan with its strings quoted as in standard SQL, so that masking finds their ends. */
  standardQuotes(plan: string): string;
  /** The functions that `--analyze` may call, beyond those that every engine has. */
  harmless: ReadonlySet<string>;
  /** Whether anyone can define a type, so that a cast may run their code. */
  castsRunCode: boolean;
  /** Whether Django defines functions on its own connection, which ours then lacks. */
  djangoAddsFunctions: boolean;
  /** Whether a read-only session may plan a statement that writes or locks. */
  plansWrites: boolean;
  /** What a plan without values still proves of its statement. Null where plans show the values themselves. */
  planShows: { sort: RegExp; filter: RegExp } | null;
}

export const names = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));
