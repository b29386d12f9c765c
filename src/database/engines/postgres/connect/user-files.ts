import { statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { InspectError } from "../../../../common/errors.ts";
import { readTextFile } from "../../../../common/text-file.ts";
import type { Keywords } from "../../../connect/keywords.ts";

const IS_WINDOWS = process.platform === "win32";

/** Where libpq keeps one of its files: under the home directory, or under APPDATA on Windows. */
export function userFile(env: NodeJS.ProcessEnv, unixName: string, windowsName: string): string {
  return IS_WINDOWS ? join(env.APPDATA ?? "", "postgresql", windowsName) : join(env.HOME ?? homedir(), unixName);
}

/** The first match in .pgpass. Like libpq, this ignores a file that others can read. */
export function passwordFromFile(keywords: Keywords, env: NodeJS.ProcessEnv): string | undefined {
  const path = keywords.passfile ?? userFile(env, ".pgpass", "pgpass.conf");
  const text = readTextFile(path);
  if (text === null || (!IS_WINDOWS && statSync(path).mode & 0o077)) return undefined;

  const { host = "", port, dbname, user } = keywords;
  const wanted = [host.startsWith("/") ? [host, "localhost"] : [host], [port], [dbname], [user]];
  for (const line of text.split("\n")) {
    const fields = [...`${line}:`.matchAll(/((?:\\.|[^:\\])*):/gy)].map((field) => field[1] as string);
    if (line.startsWith("#") || fields.length < 5) continue;
    const values = fields.map((field) => field.replace(/\\(.)/g, "$1"));
    if (wanted.every((options, index) => fields[index] === "*" || options.includes(values[index]))) return values[4];
  }
  return undefined;
}

export function serviceKeywords(service: string, env: NodeJS.ProcessEnv): Keywords {
  const paths = [env.PGSERVICEFILE ?? userFile(env, ".pg_service.conf", ".pg_service.conf")];
  if (env.PGSYSCONFDIR) paths.push(join(env.PGSYSCONFDIR, "pg_service.conf"));
  for (const path of paths) {
    const sections = readTextFile(path)?.split(/^[ \t]*\[/m);
    const section = sections?.find((text) => text.startsWith(`${service}]`));
    if (section === undefined) continue;
    const lines = [...section.matchAll(/^[ \t]*(\w+)[ \t]*=(.*)$/gm)];
    return Object.fromEntries(lines.map(([, key, value]) => [key, value?.trim()]));
  }
  throw new InspectError(
    "no-database",
    `The service "${service}" is not defined in ${paths.join(" or ")}.`,
    "Check the name, or set PGSERVICEFILE.",
  );
}
