import type { Engine } from "../store/store.ts";
import type { Keywords } from "./libpq/connection-string.ts";

const NAMES: [Engine, RegExp][] = [
  ["postgres", /postgres|postgis|pgsql|psql|psycopg|timescale/i],
  ["sqlite", /sqlite|spatialite/i],
  ["mysql", /mysql|mariadb/i],
];

/** For a URL scheme, a Django ENGINE or the prefix of a variable. */
export function engineNamed(name: string): Engine | null {
  return NAMES.find(([, pattern]) => pattern.test(name))?.[0] ?? null;
}

export function engineKeyword(engine: Engine): Keywords {
  return engine === "postgres" ? {} : { engine };
}

/** By its ending, or as a path. A URL that has lost its scheme is neither, and may hold a password. */
export function isFileName(text: string): boolean {
  if (/:.*@|:\d+\//.test(text)) return false;
  return /\.(?:sqlite3?|db3?)$|[/\\]/i.test(text);
}
