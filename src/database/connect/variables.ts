import type { Engine } from "../store/store.ts";
import { type Candidate, type DeadEnd, orDeadEnd, type Variables } from "./candidate.ts";
import { engineKeyword, engineNamed, isFileName } from "./engines.ts";
import { unsupportedEngine } from "./failures.ts";
import { type Keywords, parseConnectionString, withoutBlanks } from "./libpq/connection-string.ts";
import { keywordsFromEnvironment } from "./libpq/defaults.ts";
import { MYSQL_PORT } from "./mysql/endpoint.ts";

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

  const libpq = keywordsFromEnvironment(variables);
  const namesServer = libpq.host || libpq.hostaddr || libpq.dbname || libpq.service;
  return [
    ...fromUrls(URL_NAMES),
    ...(namesServer ? [{ source: `PG*${where}`, keywords: libpq }] : []),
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
  if (engine === "sqlite") return [{ source, keywords: { engine, dbname: own.dbname } }];

  // POSTGRES_DB for the image beside DB_HOST for Django is one database. A spelling that names its own is another.
  const shared = PREFIXES.filter((other) => (engineNamed(other) ?? engine) === engine)
    .map((other) => partsUnder(variables, other))
    .filter(({ dbname }) => !dbname);
  const defaults = engine === "postgres" ? { host: env.PGHOST || "localhost", user: env.PGUSER || "postgres" } : {};
  return [{ source, keywords: Object.assign(engineKeyword(engine), defaults, ...shared.reverse(), own) }];
}

function engineImpliedBy({ port, dbname = "" }: Keywords): Engine {
  return port === MYSQL_PORT ? "mysql" : isFileName(dbname) ? "sqlite" : "postgres";
}

function partsUnder(variables: Variables, prefix: string): Keywords {
  const parts = Object.entries(SUFFIXES).map(([keyword, suffixes]) => [
    keyword,
    suffixes.map((suffix) => variables[prefix + suffix]).find(Boolean),
  ]);
  return withoutBlanks(Object.fromEntries(parts));
}
