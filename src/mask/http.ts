import { isSecretName, MASK } from "./sensitive.ts";

// Names that are a secret only on the wire.
const SECRET_PARAMETER = /^(?:key|code|sig|auth|jwt|access|refresh|ticket|pin|pass)$/i;
const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|[{}[\]:,]|[^\s"{}[\]:,]+/g;
const PARAMETER = /(?<=^|[?&;#])([^?&;#=\s"'<>]{1,100})=([^&#\s"'<>]*)/g;
const TAG = /<(?:input|meta)\b[^<>]{0,2000}>/gi;
const PAIR = /(?<![\w-])([\w-]{1,60})(["']?\s{0,5}[:=]\s{0,5})("[^"\n]*"|'[^'\n]*')/g;
const ELEMENT = /<([\w:-]{1,60})>[^<]+(?=<\/)/g;

export function isSecretParameter(name: string): boolean {
  return isSecretName(name) || SECRET_PARAMETER.test(name);
}

/** A header's value. One that is not itself a secret may be a URL that carries one. */
export function maskHeader(name: string, value: string): string {
  return isSecretName(name) || /-(?:key|auth)$/i.test(name) ? MASK : maskParameters(value);
}

export function maskParameters(text: string): string {
  return text
    .replace(PARAMETER, (whole, name: string) => (isSecretParameter(name) ? `${name}=${MASK}` : whole))
    .replace(/(?<=:\/\/[^\s/:@]{1,100}:)[^\s/@]+(?=@)/g, MASK);
}

export function maskBody(text: string): string {
  if (/^\s*[[{]/.test(text)) return maskJson(text);
  const masked = text
    .replace(TAG, (tag) =>
      isSecretName(/\b(?:name|id)=["']?([\w-]+)/.exec(tag)?.[1] ?? "")
        ? tag.replace(/\b(value|content)=(?:"[^"]*"|'[^']*'|[^\s>]*)/, `$1="${MASK}"`)
        : tag,
    )
    .replace(PAIR, (whole, name: string, between: string, value: string) =>
      isSecretName(name) ? `${name}${between}${value[0]}${MASK}${value[0]}` : whole,
    )
    .replace(ELEMENT, (whole, name: string) => (isSecretName(name) ? `<${name}>${MASK}` : whole));
  return maskParameters(masked);
}

/** By tokens, so that the layout and long numbers stay as they are, and JSON that is cut short is masked too. */
function maskJson(text: string): string {
  let previous = "";
  let depth = 0;
  /** The depth of the key whose value is being masked. */
  let secretAt: number | null = null;
  return text.replace(JSON_TOKEN, (token, offset: number) => {
    const key = previous;
    previous = token;
    depth += Number(token === "{" || token === "[") - Number(token === "}" || token === "]");
    if (secretAt !== null && (depth < secretAt || (depth === secretAt && token === ","))) secretAt = null;
    if (token === ":" && secretAt === null && isSecretParameter(key.slice(1, -1))) secretAt = depth;
    if (/^[{}[\]:,]$/.test(token) || /^\s*:/.test(text.slice(offset + token.length, offset + token.length + 4)))
      return token;
    if (secretAt !== null) return /^(?:null|true|false)$/.test(token) ? token : `"${MASK}"`;
    return token.includes("=") || token.includes("@") ? maskParameters(token) : token;
  });
}
