const RESPELLINGS: [RegExp, string][] = [
  [/`/g, '"'],
  [/ ESCAPE '\\'/g, ""],
  [/ LIKE BINARY /g, " LIKE "],
  [/ REGEXP(?: BINARY)? /g, " ~ "],
  [/INTERVAL \$1 [A-Z]+/g, "$$1"],
  [/ AS (?:un)?signed integer\)/g, " AS integer)"],
  [/ , (?=")/g, ", "],
  // Postgres folds a bare name to lower case, and the plans of these engines keep Django's capitals.
  [/(?<=" |[ (])([A-Z]{1,2}\d+)(?=\."|$|[ )])/g, '"$1"'],
];

/** A shape of SQLite's or MySQL's, near enough to Postgres's spelling to be parsed. */
export function respell(shape: string): string {
  return RESPELLINGS.reduce((text, [from, to]) => text.replace(from, to), shape);
}
