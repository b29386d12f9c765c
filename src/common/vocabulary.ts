/** A plan made now: without running the statement, or by running it. */
export type FreshPlan = "live" | "analyze";

/** How an interface names what its reader can do next. A message that names a command or a flag is built from one. */
export interface Vocabulary {
  /** Lists recorded requests. `how` is an example of the command's arguments. */
  find(how?: string): string;
  queries(requestId: string): string;
  /** Gives a plan, as a report's advice names it. */
  explain(queryId: number | null, plan?: FreshPlan): string;
  /** Gives the stored plan, as an error's next step names it. */
  storedPlan(queryId: number): string;
  /** A command that only the command line has. */
  command(words: string): string;
  filter(name: string): string;
  /** What asks for a plan made now. */
  live: string;
  /** The flag that names the database in question. */
  db: string;
  /** What lifts masking. */
  reveal: string;
  /** What names the project's folder. */
  source: string;
  /** A clause that says how to get a statement that was too long to give. */
  showsLongStatement: string;
}

/** A message that is written where its reader is not known. */
export type Phrase = string | ((say: Vocabulary) => string);

export function worded(phrase: Phrase, say: Vocabulary): string {
  return typeof phrase === "string" ? phrase : phrase(say);
}

const command = (words: string): string => `\`silk-inspect ${words}\``;

/** Also the library's, whose reports are the command line's JSON. */
export const COMMAND_LINE: Vocabulary = {
  find: (how) => command(how ? `find ${how}` : "find"),
  queries: (requestId) => command(`queries ${requestId}`),
  explain: (queryId, plan) => `\`explain${queryId === null ? "" : ` ${queryId}`}${plan ? ` --${plan}` : ""}\``,
  storedPlan: (queryId) => command(`explain ${queryId}`),
  command,
  filter: (name) => `--${name}`,
  live: "--live",
  db: "--db",
  reveal: "--reveal",
  source: "--source",
  showsLongStatement: "--all shows it",
};
