import { keyword } from "../../../python/ast.ts";
import { dictMethod, listMethod, update } from "../../../python/evaluator/containers.ts";
import { truthOf } from "../../../python/evaluator/operators.ts";
import { textMethod } from "../../../python/evaluator/text.ts";
import { constant, dictOf, textIn, UNKNOWN } from "../../../python/evaluator/values.ts";
import type { Variables } from "../candidate.ts";
import { pathCall } from "./paths.ts";
import type { SettingsReader } from "./reader.ts";
import { type Arguments, type Kinds, URL_KEY, type Value } from "./values.ts";

/** os.getenv, django-environ, environs, decouple, and a project's own `get_env("NAME", default)`. */
const READS_VARIABLE = /env|config/i;
const VARIABLE_NAME = /^[A-Z][A-Z\d_]*$/;
const NONE = constant(null);

/** The calls that settings use to describe a database, known by how the callee is spelled, such as `os.environ.get`. */
export function callLibrary(reader: SettingsReader, callee: Value, spelled: string, args: Arguments): Value {
  const { env } = reader;
  const name = spelled.split(".").at(-1) ?? "";
  const [first = UNKNOWN] = args.positional;
  const text = textIn(first);
  const receiver = callee.is === "method" ? callee.receiver : UNKNOWN;
  if (receiver.is === "dict") return dictMethod(reader, receiver, name, args);
  if (receiver.is === "list") return listMethod(reader, receiver, name, args);
  const path = pathCall(callee, spelled, name, args.positional);
  if (path) return path;
  const receiverText = textIn(receiver);
  if (receiverText !== null) return textMethod(receiverText, name, args.positional);

  if (/\.(db|db_url|dj_db_url)$|^dj_database_url\.config$/.test(spelled)) return databaseFromVariable(args, env);
  if (/^(dj_database_url\.parse|.*db_url_config|db_url)$/.test(spelled)) return database(text);
  if (spelled === "dict") return update(dictOf<Kinds>(), args);
  if (name === "deepcopy") return deepCopy(reader, first);
  if (name === "quote" || name === "quote_plus") return text === null ? UNKNOWN : constant(encodeURIComponent(text));
  if (spelled === "str") return text === null ? UNKNOWN : constant(text);
  if (spelled === "int") return text ? constant(Number(text)) : UNKNOWN;
  if (spelled === "bool") {
    const holds = truthOf(reader, first);
    return holds === null ? UNKNOWN : constant(holds);
  }
  return readVariable(receiver.is === "environ" ? `environ.${name}` : spelled, args, env) ?? UNKNOWN;
}

/** Null for a call that reads no variable, or a required one that is unset. */
export function readVariable(spelled: string, { positional, named, written }: Arguments, env: Variables): Value | null {
  const name = textIn(positional[0]) ?? "";
  if (!READS_VARIABLE.test(spelled) || !VARIABLE_NAME.test(name)) return null;
  const method = spelled.split(".").at(-1) ?? "";
  const fallback = named.get("default") ?? positional[1] ?? (method === "getenv" || method === "get" ? NONE : null);
  const text = env[name] ?? (fallback?.is === "constant" ? fallback.value : null);
  if (typeof text !== "string") return fallback;
  if (method === "setdefault") env[name] = text;
  const node = written && keyword(written.node, "cast");
  const cast = node ? written.scope.module.text.slice(node.from, node.to) : method;
  if (cast === "bool") return constant(/^(true|on|yes|y|1)$/i.test(text));
  return /db_url|parse/.test(cast) ? database(text) : constant(text);
}

function databaseFromVariable({ positional, named }: Arguments, env: Variables): Value {
  const name = textIn(positional[0] ?? named.get("env") ?? named.get("var")) ?? "DATABASE_URL";
  const url = env[name] || textIn(named.get("default") ?? positional[1]);
  // dj_database_url gives {} when the variable is unset, which settings then pass to update().
  return url ? database(url) : dictOf<Kinds>();
}

function database(url: string | null): Value {
  // Every key is present, so that update() replaces the parts of an earlier database.
  const parts = ["ENGINE", "NAME", "USER", "PASSWORD", "HOST", "PORT"].map((key): [string, Value] => [key, NONE]);
  return url === null ? UNKNOWN : dictOf<Kinds>([...parts, [URL_KEY, constant(url)]]);
}

function deepCopy(reader: SettingsReader, value: Value): Value {
  reader.step();
  if (value.is === "either") return reader.either(value.options.map((option) => deepCopy(reader, option)));
  if (value.is === "list") return { ...value, items: value.items.map((item) => deepCopy(reader, item)) };
  if (value.is !== "dict") return value;
  return dictOf<Kinds>([...value.entries].map(([key, entry]) => [key, deepCopy(reader, entry)]));
}
