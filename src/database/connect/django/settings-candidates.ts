import { InspectError } from "../../../common/errors.ts";
import { loadParser } from "../../../python/parser.ts";
import type { Engine } from "../../engines/engine.ts";
import { DEFAULT_ENGINE, engineKeyword, engineNamed, engineOf } from "../../engines/engines.ts";
import { absent, type Candidate, type DeadEnd, orDeadEnd, type Variables } from "../candidate.ts";
import { parseConnectionString } from "../connection-string.ts";
import { NAME_IT, OtherEngine, unsupportedEngine } from "../failures.ts";
import type { ProjectFiles } from "../files/project-files.ts";
import { type Keywords, withoutBlanks } from "../keywords.ts";
import { settingsFiles } from "./settings-module.ts";
import { type Setting, URL_KEY } from "./values.ts";

const KEYWORDS = { NAME: "dbname", USER: "user", PASSWORD: "password", HOST: "host", PORT: "port" };
/** Other ENGINE names are mostly wrappers of the Postgres backend. */
const OTHER_ENGINES = /oracle|mssql|sql_server|mongo|dummy/i;

/** One group of candidates, an alias each, for every value that DATABASES can take. */
export async function candidatesInSettings(
  project: ProjectFiles,
  variables: Variables,
): Promise<(Candidate | DeadEnd)[][]> {
  const files = settingsFiles(project, variables);
  if (!files[0]) return [[absent("Django settings", "no settings module found")]];
  const [{ possibleDatabases }] = await Promise.all([import("./reader.ts"), loadParser()]);
  for (const file of files) {
    const groups = possibleDatabases(file, project, variables).map((databases) =>
      [...databases].map(([alias, settings]) => candidate(project.nameOf(file), alias, settings)),
    );
    if (groups.length > 0) return groups;
  }
  return [[absent(project.nameOf(files[0]), "no DATABASES that can be read without running it")]];
}

function candidate(file: string, alias: string, settings: Setting): Candidate | DeadEnd {
  const source = `DATABASES["${alias}"] in ${file}`;
  return orDeadEnd(source, () => {
    if (!(settings instanceof Map) || settings.size === 0) throw unknown("The database");
    return { source, keywords: keywordsOf(settings) };
  });
}

function keywordsOf(settings: Map<string, Setting>): Keywords {
  const backend = asText(settings.get("ENGINE")) ?? "";
  const engine = engineNamed(backend) ?? (OTHER_ENGINES.test(backend) ? null : DEFAULT_ENGINE);
  if (!engine) throw unsupportedEngine(backend);
  if (engine.network && settings.has("HOST") && settings.get("HOST") === undefined) throw unknown("HOST", engine);

  const url = asText(settings.get(URL_KEY));
  const options = settings.get("OPTIONS");
  const entries = [
    ...(options instanceof Map ? options : []),
    ...Object.entries(KEYWORDS).map(([key, keyword]): [string, Setting] => [keyword, settings.get(key)]),
  ];
  const keywords = {
    ...engineKeyword(engine),
    ...(url ? parseConnectionString(url) : {}),
    ...withoutBlanks(Object.fromEntries(entries.map(([keyword, value]) => [keyword, asText(value)]))),
  };
  const isFile = !engineOf(keywords).network;
  if (!keywords.dbname && (isFile || !(keywords.service || keywords.host))) throw unknown("NAME", engine);
  if (!isFile) return keywords;
  return keywords.dbname?.startsWith("file:")
    ? parseConnectionString(keywords.dbname)
    : { engine: keywords.engine, dbname: keywords.dbname };
}

function asText(setting: Setting): string | undefined {
  return typeof setting === "string" ? setting : undefined;
}

function unknown(what: string, engine: Engine = DEFAULT_ENGINE): InspectError {
  const Failure = engine === DEFAULT_ENGINE ? InspectError : OtherEngine;
  return new Failure("no-database", `${what} depends on an unset variable, or on code that is not run.`, NAME_IT);
}
