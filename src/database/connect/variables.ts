import type { Engine } from "../engines/engine.ts";
import { DEFAULT_ENGINE, engineKeyword, engineNamed, engineOf, SERVER_ENGINES } from "../engines/engines.ts";
import { fileKeywords, isFileName } from "../engines/sqlite/connect/file-names.ts";
import { type Candidate, type DeadEnd, orDeadEnd, type Variables } from "./candidate.ts";
import { parseConnectionString } from "./connection-string.ts";
import { unsupportedEngine } from "./failures.ts";
import { type Keywords, withoutBlanks } from "./keywords.ts";

const URL_NAMES = ["SILK_DATABASE_URL", "DATABASE_URL"];
const RARER_URL_NAMES = ["DJANGO_DATABASE_URL", "DB_URL", "POSTGRES_URL", "MYSQL_URL"];
const PREFIXES = [
  "DATABASE_",
  "DB_",
  "POSTGRES_",
  "POSTGRESQL_",
  "DJANGO_DB_",
  "DJANGO_DATABASE_",
  "SQL_",
  "MYSQL_",
  "MARIADB_",
];
const SUFFIXES = {
  dbname: ["NAME", "DB", "DATABASE", "DBNAME", "DB_NAME"],
  user: ["USER", "USERNAME"],
  password: ["PASSWORD", "PASS"],
  host: ["HOST", "HOSTNAME"],
  port: ["PORT"],
  sslmode: ["SSLMODE", "SSL_MODE"],
};

/** The databases that a set of variables names, best first. `where` ends each source, as in " in .env". */
export function candidatesInVariables(variables: Variables, where: string, env: Variables): (Candidate | DeadEnd)[] {
  const fromUrls = (names: string[]): (Candidate | DeadEnd)[] =>
    names.filter((name) => variables[name]).map((name) => candidateFromUrl(name + where, variables[name] as string));

  return [
    ...fromUrls(URL_NAMES),
    ...SERVER_ENGINES.flatMap(({ network }) => network.clientCandidates?.(variables, where) ?? []),
    ...PREFIXES.flatMap((prefix) => candidatesFromParts(variables, prefix, `${prefix}*${where}`, env)),
    ...fromUrls(RARER_URL_NAMES),
  ];
}

function candidateFromUrl(source: string, url: string): Candidate | DeadEnd {
  return orDeadEnd(source, () => ({ source, keywords: parseConnectionString(url) }));
}

function candidatesFromParts(
  variables: Variables,
  prefix: string,
  source: string,
  env: Variables,
): (Candidate | DeadEnd)[] {
  const own = partsUnder(variables, prefix);
  if (!own.dbname && !(own.host && own.user)) return [];
  const named = variables[`${prefix}ENGINE`];
  const engine = named ? engineNamed(named) : (engineNamed(prefix) ?? engineImpliedBy(own));
  if (!engine) return [{ source, outcome: "failed", error: unsupportedEngine(named ?? "") }];
  if (!engine.network) return [{ source, keywords: { ...engineKeyword(engine), dbname: own.dbname } }];

  // POSTGRES_DB for the image beside DB_HOST for Django is one database. A spelling that names its own is another.
  const shared = PREFIXES.filter((other) => (engineNamed(other) ?? engine) === engine)
    .map((other) => partsUnder(variables, other))
    .filter(({ dbname }) => !dbname);
  const defaults = engine.network.impliedKeywords(env);
  return [{ source, keywords: Object.assign(engineKeyword(engine), defaults, ...shared.reverse(), own) }];
}

function engineImpliedBy({ port, dbname = "" }: Keywords): Engine {
  const byPort = SERVER_ENGINES.find(({ network }) => network.defaultPort === port) ?? DEFAULT_ENGINE;
  return byPort === DEFAULT_ENGINE && isFileName(dbname) ? engineOf(fileKeywords(dbname)) : byPort;
}

function partsUnder(variables: Variables, prefix: string): Keywords {
  const parts = Object.entries(SUFFIXES).map(([keyword, suffixes]) => [
    keyword,
    suffixes.map((suffix) => variables[prefix + suffix]).find(Boolean),
  ]);
  return withoutBlanks(Object.fromEntries(parts));
}
