export const MASK = "[masked]";

const SECRET_WORDS =
  "passw(?:or)?d|passphrase|passcode|pwd|token|secret|session|api[_-]?key|access[_-]?key|private[_-]?key|signature|cookie|authorization|credential|\\botp\\b|csrf";
const SECRET_NAME = new RegExp(SECRET_WORDS, "i");
// As in authtoken_token.key: the table says what the column holds.
const HOLDS_THE_SECRET = /^(?:key|value|code|digest|hash|hashed_key|data|jti)$/i;
const SECRET_KEY_IN_JSON = new RegExp(`(?:${SECRET_WORDS})[\\w-]{0,200}\\\\*["']+\\s*(?::|=>)`, "i");

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name.replaceAll("_otp", " otp").replaceAll("otp_", "otp "));
}

export function isSecretColumn(table: string | null, column: string): boolean {
  return isSecretName(column) || (HOLDS_THE_SECRET.test(column) && isSecretName(table ?? ""));
}

/** Whether JSON, or Python's spelling of it, has a key that names a secret. */
export function holdsSecretKey(text: string): boolean {
  return SECRET_KEY_IN_JSON.test(text);
}

/** Takes a secret and gives what stands in its place. */
export type Hide = (secret: string) => string;
export const toMask: Hide = () => MASK;

/** How often digits and cases follow each other as they do in no word or camelCase name. */
export function oddities(text: string): number {
  return text.match(/\d[A-Za-z]|[a-z][A-Z](?![a-z]{2})/g)?.length ?? 0;
}
