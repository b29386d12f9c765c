import { UNPRINTABLE, unicodeEscape } from "./unprintable.ts";

const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Text on one line, with nothing in it that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => NAMED[character] ?? unicodeEscape(character));
}

export function printableLines(text: string): string[] {
  return text.split("\n").map((line) => printable(line.replaceAll("\t", "    ")));
}

/** JSON.stringify leaves DEL, the C1 controls and the direction marks as they are. */
export function printableJson(value: unknown, indent = 0): string {
  return JSON.stringify(value, null, indent).replace(UNPRINTABLE, (character) =>
    character === "\n" ? character : unicodeEscape(character),
  );
}
