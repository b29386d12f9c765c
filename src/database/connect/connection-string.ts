import { InspectError } from "../../common/errors.ts";
import { engineKeyword, engineNamed } from "../engines/engines.ts";
import { FILE_URL, fileKeywords, IN_MEMORY, isFileName } from "../engines/sqlite/connect/file-names.ts";
import { unsupportedEngine } from "./failures.ts";
import { type Keywords, withoutBlanks } from "./keywords.ts";

const URL_START = /^(?:jdbc:)?([a-z][\w+.-]*):\/\//i;
const CONNINFO_PAIR = /\s*(\w+)\s*=\s*(?:'((?:\\.|[^'\\])*)'|(?!')((?:\\.|[^\s\\])*))\s*/gsy;

/** Reads a URL, a `key=value` string, a file or a database name. Errors never quote the text: it may hold a password. */
export function parseConnectionString(input: string): Keywords {
  const text = input.trim().replace(/^(["'])(.*)\1$/s, "$2");
  const file = FILE_URL.exec(text)?.[1];
  if (file !== undefined) return fileKeywords(decode(file) || IN_MEMORY);
  const url = URL_START.exec(text);
  if (url) return parseUrl(url[1] as string, text.slice(url[0].length));
  if (/^\w+\s*=/.test(text)) return parseConninfo(text);
  if (isFileName(text)) return fileKeywords(text);
  if (/^$|[:/@\\]/.test(text)) throw malformed("It is not a URL, a key=value string, a file or a database name");
  return { dbname: text };
}

/** Not `URL`, which rejects what libpq allows (no host, several hosts) and cuts a password at `#`. */
function parseUrl(scheme: string, rest: string): Keywords {
  const engine = engineNamed(scheme);
  if (!engine) throw unsupportedEngine(scheme);
  const at = endOfCredentials(rest);
  const [user, password] = splitOnce(rest.slice(0, Math.max(at, 0)), ":");
  const [location, query] = splitOnce(rest.slice(at + 1), "?");
  const [authority, path] = splitOnce(location, "/");
  const hosts = authority.split(",").map((host) => /^(?:\[(.*)\]|([^:]*))(?::(\d*))?$/.exec(host));
  if (hosts.includes(null)) throw malformed("The URL's host or port is not valid");

  const keywords: Keywords = {
    ...engineKeyword(engine),
    user: decode(user),
    password: decode(password),
    host: hosts.map((host) => decode(host?.[1] ?? host?.[2] ?? "")).join(),
    port: hosts.some((host) => host?.[3]) ? hosts.map((host) => host?.[3]).join() : "",
    dbname: decode(path),
  };
  // django-environ spells a socket as postgres://user@//run/postgresql/name.
  const socket = authority ? null : /^(\/.*)\/([^/]+)$/.exec(decode(path));
  if (socket) Object.assign(keywords, { host: socket[1], dbname: socket[2] });
  for (const pair of query.split("&")) {
    const [key, value] = splitOnce(pair, "=");
    keywords[key] = decode(value);
  }
  if (keywords.ssl === "true") keywords.sslmode ??= "require";
  return withoutBlanks(keywords);
}

/** The last `@` before the query, so that a password may hold an unescaped `@`, `#`, `/` or `?`. */
function endOfCredentials(rest: string): number {
  const query = rest.search(/\?[a-z_]+=/);
  const beforeQuery = query < 0 ? rest : rest.slice(0, query);
  const queryIsInPassword = /^[^@/[]*:(?!\d*(?:[/,]|$))[^@]*$/.test(beforeQuery);
  return (queryIsInPassword ? rest : beforeQuery).lastIndexOf("@");
}

function parseConninfo(text: string): Keywords {
  const pairs = [...text.matchAll(CONNINFO_PAIR)];
  if (pairs.map(([pair]) => pair).join("") !== text) throw malformed("The key=value string is not valid");
  const entries = pairs.map(([, key, quoted, bare]) => [key, (quoted ?? bare ?? "").replace(/\\(.)/gs, "$1")]);
  return withoutBlanks(Object.fromEntries(entries));
}

function splitOnce(text: string, separator: string): [string, string] {
  const index = text.indexOf(separator);
  return index < 0 ? [text, ""] : [text.slice(0, index), text.slice(index + 1)];
}

/** A `%` that starts no escape stands for itself. */
function decode(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

function malformed(cause: string): InspectError {
  return new InspectError("usage", `${cause}.`, "Write it as postgres://user:password@host:5432/name.");
}
