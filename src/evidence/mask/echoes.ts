import { MASK } from "./sensitive.ts";

/** Anything shorter, or a plain word, would be found where it means something else. */
const SHORTEST = 8;
const PLAIN = /^(?:[A-Za-z_ ]{0,15}|[\d .:+TZ-]*|[^A-Za-z\d]*)$/;

/** Masks known secrets wherever they stand in a text, in any case, in time linear in the text. */
export function echoMask(secrets: Iterable<string>): (text: string) => string {
  const known = new Set<string>();
  const lengthsByStart = new Map<string, Set<number>>();
  for (const secret of secrets) {
    if (secret.length < SHORTEST || PLAIN.test(secret)) continue;
    for (const spelling of spellings(secret).map(folded)) {
      const start = spelling.slice(0, SHORTEST);
      known.add(spelling);
      lengthsByStart.set(start, (lengthsByStart.get(start) ?? new Set<number>()).add(spelling.length));
    }
  }
  return (text) => {
    if (known.size === 0) return text;
    const lower = folded(text);
    let masked = "";
    let copied = 0;
    for (let at = 0; at + SHORTEST <= text.length; at = Math.max(at + 1, copied)) {
      let end = at;
      for (const length of lengthsByStart.get(lower.slice(at, at + SHORTEST)) ?? [])
        if (at + length > end && known.has(lower.slice(at, at + length))) end = at + length;
      if (end === at) continue;
      masked += text.slice(copied, at) + MASK;
      copied = end;
    }
    return masked + text.slice(copied);
  };
}

/** As it stands in a URL, in JSON, in a plan and in a LIKE pattern. */
function spellings(secret: string): string[] {
  if (/^[A-Za-z\d-]*$/.test(secret)) return [secret];
  return [
    secret,
    encodeURIComponent(Buffer.from(secret).toString()),
    JSON.stringify(secret).slice(1, -1),
    secret.replaceAll("'", "''"),
    secret.replace(/[\\%_]/g, "\\$&"),
    secret.replace(/[\\%_]/g, "\\\\$&"),
  ];
}

/** Only ASCII, since other letters may change their length. */
function folded(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
