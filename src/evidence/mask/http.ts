import { maskPath } from "./path.ts";
import { type Hide, isSecretName, toMask } from "./sensitive.ts";

// Names that are a secret only on the wire.
const SECRET_PARAMETER = /^(?:key|code|sig|auth|jwt|access|refresh|ticket|pin|pass)$/i;
const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|[{}[\]:,]|[^\s"{}[\]:,]+/g;
const PARAMETER = /(?<=^|[?&;#])([^?&;#=\s"'<>]{1,100})=([^&#\s"'<>]*)/g;
const TAG = /<(?:input|meta)\b[^<>]{0,2000}>/gi;
const PAIR = /(?<![\w-])([\w-]{1,60})(["']?\s{0,5}[:=]\s{0,5})("[^"\n]*"|'[^'\n]*')/g;
const ELEMENT = /<([\w:-]{1,60})>([^<]+)(?=<\/)/g;
const ATTRIBUTE = /\b(value|content)=("[^"]*"|'[^']*'|[^\s>]*)/;

function isSecretParameter(name: string): boolean {
  return isSecretName(name) || SECRET_PARAMETER.test(name);
}

/** A header's value. One that is not itself a secret may be a URL that carries one. */
export function maskHeader(name: string, value: string, hide: Hide = toMask): string {
  return isSecretName(name) || /-(?:key|auth)$/i.test(name) ? hide(value) : maskUrls(value, hide);
}

export function maskParameter(name: string, value: string, hide: Hide = toMask): string {
  return isSecretParameter(name) ? hide(value) : maskUrls(value, hide);
}

/** Masks the secret parameters, passwords and path segments of any URLs in a text. */
export function maskUrls(text: string, hide: Hide = toMask): string {
  const masked = text
    .replace(PARAMETER, (whole, name: string, value: string) => {
      if (isSecretParameter(name)) return `${name}=${hide(value)}`;
      // As in ?next=, the value may be a URL of its own.
      const inner = decoded(value);
      const holdsSecret = [...inner.matchAll(PARAMETER)].some(([, key = ""]) => isSecretParameter(key));
      return holdsSecret || maskPath(inner) !== inner ? `${name}=${hide(value)}` : whole;
    })
    .replace(/(?<=:\/\/[^\s/:@]{0,100}:)[^\s/@]+(?=@)/g, (password) => hide(password));
  return maskPath(masked, hide);
}

export function decoded(value: string): string {
  try {
    return decodeURIComponent(value.replaceAll("+", " "));
  } catch {
    return value;
  }
}

export function maskBody(text: string, hide: Hide = toMask): string {
  if (/^\s*[[{]/.test(text)) return maskJson(text, hide);
  const masked = text
    .replace(TAG, (tag) =>
      isSecretName(/\b(?:name|id)=["']?([\w-]+)/.exec(tag)?.[1] ?? "")
        ? tag.replace(ATTRIBUTE, (_, name: string, value: string) => `${name}="${hide(unquoted(value))}"`)
        : tag,
    )
    .replace(PAIR, (whole, name: string, between: string, value: string) =>
      isSecretName(name) ? `${name}${between}${value[0]}${hide(unquoted(value))}${value[0]}` : whole,
    )
    .replace(ELEMENT, (whole, name: string, value: string) => (isSecretName(name) ? `<${name}>${hide(value)}` : whole));
  return maskUrls(masked, hide);
}

function unquoted(value: string): string {
  return value.replace(/^["']|["']$/g, "");
}

/** By tokens, so that the layout and long numbers stay as they are, and JSON that is cut short is masked too. */
function maskJson(text: string, hide: Hide): string {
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
    if (secretAt !== null) return /^(?:null|true|false)$/.test(token) ? token : `"${hide(unquoted(token))}"`;
    return /[=/]/.test(token) ? maskUrls(token, hide) : token;
  });
}
