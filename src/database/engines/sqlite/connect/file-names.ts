import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Keywords } from "../../../connect/keywords.ts";

export const IN_MEMORY = ":memory:";
/** The name that `startproject` gives it. */
export const DEFAULT_FILE = "db.sqlite3";
/** As dj-database-url reads it: three slashes before a relative path, and four before an absolute one. */
export const FILE_URL = /^(?:(?:sqlite3?|spatialite):(?:\/\/\/?)?|file:(?:\/\/)?)([^?]*)/i;

export function fileKeywords(path: string): Keywords {
  return { engine: "sqlite", dbname: path };
}

/** By its ending, or as a path. A URL that has lost its scheme is neither, and may hold a password. */
export function isFileName(text: string): boolean {
  if (/:.*@|:\d+\//.test(text)) return false;
  return /\.(?:sqlite3?|db3?)$|[/\\]/i.test(text);
}

/** Makes the path of a SQLite file absolute, and leaves any other database alone. */
export function withFileFrom(folder: string, keywords: Keywords): Keywords {
  const { engine, dbname = IN_MEMORY } = keywords;
  if (engine !== "sqlite") return keywords;
  if (dbname === IN_MEMORY) return { engine, dbname };
  const path = resolve(folder, dbname);
  // sqlite:///srv/app/db.sqlite3 is relative, and nearly always meant as absolute.
  return {
    engine,
    dbname: !existsSync(path) && dbname.includes("/") && existsSync(`/${dbname}`) ? resolve("/", dbname) : path,
  };
}
