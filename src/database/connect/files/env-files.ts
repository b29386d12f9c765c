import { join } from "node:path";
import type { Variables } from "../candidate.ts";
import { settingsFolder } from "../django/settings-module.ts";
import { parseDotenv } from "./dotenv.ts";
import type { ProjectFiles } from "./project-files.ts";

/** Best first. Production files and examples are left alone. */
const NAMES = [".env.local", ".env", ".env.dev", ".env.development", ".envs/.local/.postgres", ".envs/.local/.django"];

export interface EnvFile {
  name: string;
  values: Variables;
}

/** The .env files beside manage.py, at the root and beside the settings, best first. */
export function readEnvFiles(project: ProjectFiles, env: Variables): EnvFile[] {
  const folders = new Set([project.djangoRoot, project.root, settingsFolder(project, env) ?? project.root]);
  const paths = [...folders].flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return paths.flatMap((path) => {
    const text = project.read(path);
    return text === null ? [] : [{ name: project.nameOf(path), values: parseDotenv(text, env) }];
  });
}

/** The variables as Django would see them: the environment wins over the files. */
export function combinedVariables(files: EnvFile[], env: Variables): Variables {
  return Object.assign({}, ...files.map(({ values }) => values).reverse(), env);
}
