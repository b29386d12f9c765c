import type { Variables } from "../candidate.ts";
import { pathCall } from "./paths.ts";
import { fill } from "./strings.ts";
import { asText, type Dict, truthOf, URL_KEY, type Value } from "./values.ts";

export interface Call {
  /** As written, such as `os.environ.get`. */
  callee: string;
  /** For a method, the value it is called on. */
  receiver: Value;
  /** The value of the callee itself: django-environ's paths can be called. */
  called: Value;
  args: Value[];
  named: Dict;
}

/** os.getenv, django-environ, environs, decouple, and a project's own `get_env("NAME", default)`. */
const READS_VARIABLE = /env|config/i;
const VARIABLE_NAME = /^[A-Z][A-Z\d_]*$/;

/** The result of the calls that settings use to describe a database. Any other call is unknown. */
export function resultOf(call: Call, env: Variables): Value {
  const { callee, receiver, args, named } = call;
  const method = callee.split(".").at(-1) ?? "";
  const [first] = args;
  if (receiver instanceof Map) return dictMethod(receiver, method, call);
  const path = pathCall(call, method);
  if (path !== undefined) return path;
  if (typeof receiver === "string") return stringMethod(receiver, method, args);

  if (/^(db|db_url|dj_db_url)$/.test(method) && callee !== method) return databaseFromVariable(call, env);
  if (callee === "dj_database_url.config") return databaseFromVariable(call, env);
  if (/^(dj_database_url\.parse|.*db_url_config|db_url)$/.test(callee)) return database(first);
  if (callee === "dict") return new Map([...(first instanceof Map ? first : []), ...named]);
  if (method === "deepcopy") return structuredClone(first);
  if (callee === "str" || method === "quote" || method === "quote_plus") return quoted(method, asText(first));
  if (callee === "int") return asText(first) ? Number(first) : undefined;
  if (callee === "bool") return truthOf(first);
  if (READS_VARIABLE.test(callee) && typeof first === "string" && VARIABLE_NAME.test(first)) {
    return variable(first, method, call, env);
  }
  return undefined;
}

function variable(name: string, method: string, { args, named }: Call, env: Variables): Value {
  const required = method !== "getenv" && method !== "get";
  const fallback = named.has("default")
    ? named.get("default")
    : args.length > 1
      ? args[1]
      : required
        ? undefined
        : null;
  const value = env[name] ?? fallback;
  if (typeof value !== "string") return value;
  if (method === "setdefault") env[name] = value;
  const cast = named.get("cast") ?? method;
  if (cast === "bool") return /^(true|on|yes|y|1)$/i.test(value);
  return /db_url|parse/.test(String(cast)) ? database(value) : value;
}

function databaseFromVariable({ args, named }: Call, env: Variables): Value {
  const name = asText(args[0] ?? named.get("env") ?? named.get("var")) ?? "DATABASE_URL";
  const url = env[name] || (named.get("default") ?? args[1]);
  // dj_database_url gives {} when the variable is unset, which settings then pass to update().
  return url ? database(url) : new Map();
}

function database(url: Value): Value {
  // Every key is present, so that update() replaces the parts of an earlier database.
  const parts = ["ENGINE", "NAME", "USER", "PASSWORD", "HOST", "PORT"].map((key): [string, Value] => [key, null]);
  return typeof url === "string" ? new Map([...parts, [URL_KEY, url]]) : undefined;
}

function quoted(method: string, text: string | undefined): Value {
  return text && method !== "str" ? encodeURIComponent(text) : text;
}

function dictMethod(dict: Dict, method: string, { args: [first, second], named }: Call): Value {
  if (method === "copy") return new Map(dict);
  if (method === "get") return dict.has(String(first)) ? dict.get(String(first)) : (second ?? null);
  if (method === "update") {
    for (const [key, value] of [...(first instanceof Map ? first : []), ...named]) dict.set(key, value);
  }
  return undefined;
}

function stringMethod(text: string, method: string, args: Value[]): Value {
  if (method === "format") return fill(text, /\{\}/, args);
  if (args.length > 0) return undefined;
  if (method === "lower") return text.toLowerCase();
  if (method === "upper") return text.toUpperCase();
  return method === "strip" ? text.trim() : undefined;
}
