import type { Variables } from "../candidate.ts";
import { interpolate } from "./interpolate.ts";

const ASSIGNMENT =
  /^[^\S\n]*(?:export[ \t]+)?([A-Za-z_][\w.]*)[^\S\n]*=(?:[^\S\n]*(?:'([^']*)'|"((?:\\[\s\S]|[^"\\])*)")[^\S\n]*(?:#.*)?$|(.*))/gm;

/** As in every reader of these files, a `#` starts a comment only after a space, and single quotes keep `$` as it is. */
export function parseDotenv(text: string, env: Variables): Variables {
  const values: Variables = {};
  const visible = { ...env };
  for (const [, name = "", single, double, bare = ""] of text.matchAll(ASSIGNMENT)) {
    const unquoted = double?.replace(/\\(["\\])/g, "$1") ?? bare.replace(/\s#.*/, "").trim();
    values[name] = single ?? interpolate(unquoted, visible, "dotenv");
    visible[name] = env[name] ?? values[name];
  }
  return values;
}
