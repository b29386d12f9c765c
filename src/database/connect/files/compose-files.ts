import { dirname, join, resolve } from "node:path";
import { InspectError } from "../../../common/errors.ts";
import { type DeadEnd, isDeadEnd, orDeadEnd, type Variables } from "../candidate.ts";
import { type ComposeService, mergeServices } from "./compose-services.ts";
import { parseDotenv } from "./dotenv.ts";
import type { ProjectFiles } from "./project-files.ts";

const STEMS = ["compose", "docker-compose"];
const DEVELOPMENT_STEMS = [...STEMS.flatMap((stem) => ["local", "dev"].map((kind) => `${stem}.${kind}`)), "local"];
const SUBFOLDERS = ["docker", ".devcontainer"];

/** The services of the project's compose files. A service appears once for each way of combining the files. */
export async function readCompose(project: ProjectFiles, env: Variables): Promise<(ComposeService | DeadEnd)[]> {
  const folders = new Set([project.root, project.djangoRoot, ...SUBFOLDERS.map((name) => join(project.root, name))]);
  const stacks = [...folders].flatMap((folder) => stacksIn(folder, project, env));
  if (stacks.length === 0) return [];
  const { parseDocument } = await import("yaml");

  function parse(path: string): unknown {
    // The failsafe schema keeps a password such as 0123 as it is written.
    const document = parseDocument(project.read(path) ?? "", { schema: "failsafe", merge: true, uniqueKeys: false });
    const invalid = (where: string): InspectError =>
      new InspectError(
        "no-database",
        `${project.nameOf(path)} is not valid YAML${where}.`,
        "Run docker compose config.",
      );
    // The parser's own message quotes the line, which may hold a password.
    if (document.errors[0]) throw invalid(` at line ${document.errors[0].linePos?.[0].line}`);
    try {
      return document.toJS({ maxAliasCount: 10_000 });
    } catch {
      throw invalid(": an alias cannot be resolved");
    }
  }

  return stacks.flatMap((paths): (ComposeService | DeadEnd)[] => {
    const source = paths.map((path) => project.nameOf(path)).join(" + ");
    const folder = dirname(paths[0] as string);
    const variables = variablesIn(folder, project, env);
    const readEnvFile = (name: string): Variables => parseDotenv(project.read(resolve(folder, name)) ?? "", variables);
    const services = orDeadEnd(source, () => mergeServices(source, paths.map(parse), variables, readEnvFile));
    return isDeadEnd(services) ? [services] : services;
  });
}

/** Each stack is the files that one `docker compose` command would merge. */
function stacksIn(folder: string, project: ProjectFiles, env: Variables): string[][] {
  const exists = (path: string): boolean => project.read(path) !== null;
  const named = (stems: string[]): string[] =>
    stems.flatMap((stem) => [join(folder, `${stem}.yaml`), join(folder, `${stem}.yml`)]).filter(exists);

  const chosen = variablesIn(folder, project, env).COMPOSE_FILE?.split(process.platform === "win32" ? ";" : ":");
  const base = named(STEMS).slice(0, 1);
  const stacks = chosen
    ? [chosen.map((name) => resolve(folder, name)).filter(exists)]
    : [
        [...base, ...named(STEMS.map((stem) => `${stem}.override`)).slice(0, 1)],
        ...named(DEVELOPMENT_STEMS).map((path) => [...base, path]),
      ];
  return stacks.filter((paths) => paths.length > 0);
}

function variablesIn(folder: string, project: ProjectFiles, env: Variables): Variables {
  return { ...parseDotenv(project.read(join(folder, ".env")) ?? "", env), ...env };
}
