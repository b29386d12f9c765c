/** Controls move the cursor or start escape sequences; the others reorder or break the text around them. For a character class. */
export const UNPRINTABLE_CLASS = String.raw`\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069`;

export const UNPRINTABLE = new RegExp(`[${UNPRINTABLE_CLASS}]`, "gu");

/** As JSON, Python and Postgres all spell one UTF-16 unit. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
