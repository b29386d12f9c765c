import { statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, resolve, sep } from "node:path";
import { InspectError } from "../common/errors.ts";
import { holds, realPath, subfolders } from "../common/folders.ts";

const COMPOSE_FILES = ["compose.yaml", "compose.yml", "docker-compose.yaml", "docker-compose.yml"];
const MARKERS = [...COMPOSE_FILES, "pyproject.toml", "setup.py", "setup.cfg", "requirements.txt", "Pipfile", ".git"];
/** How far above the source its compose files may lie, as with services/api/manage.py. */
const MAX_SOURCE_DEPTH = 2;

/** The folder that the user named, or else the one found from the working directory. */
export function projectRootOf(source: string | undefined, cwd: string): string | null {
  if (source === undefined) return findProjectRoot(cwd);
  if (statSync(source, { throwIfNoEntry: false })?.isDirectory()) return resolve(source);
  throw new InspectError(
    "usage",
    `--source ${source} is not a folder.`,
    "Name the folder that holds the project's source, or leave the flag out.",
  );
}

/** The folder that holds the project's source and its compose files; never the home directory or above. */
export function findProjectRoot(cwd: string): string | null {
  const folders = foldersUpFrom(resolve(cwd));
  const source =
    folders.find((folder) => holds(folder, "manage.py")) ??
    folders.find((folder, depth) => (depth === 0 || holds(folder, ...MARKERS)) && hasSourceInside(folder)) ??
    folders.find((folder) => holds(folder, ...MARKERS));
  if (!source) return null;

  const depth = folders.indexOf(source);
  return folders.slice(depth, depth + MAX_SOURCE_DEPTH + 1).find(holdsDeployment) ?? source;
}

/** Up to the top of the repository. A submodule, whose .git is a file, is still inside its project. */
function foldersUpFrom(start: string): string[] {
  const home = (realPath(homedir()) ?? homedir()) + sep;
  const folders: string[] = [];
  for (let folder = start; folder !== dirname(folder); folder = dirname(folder)) {
    if (home.startsWith((realPath(folder) ?? folder) + sep)) break;
    folders.push(folder);
    if (holds(folder, ".git/HEAD")) break;
  }
  return folders;
}

function hasSourceInside(folder: string): boolean {
  return subfolders(folder).some((subfolder) => holds(subfolder, "manage.py"));
}

function holdsDeployment(folder: string): boolean {
  return holds(folder, ...COMPOSE_FILES) || (holds(folder, ".git") && holds(folder, ".env"));
}
