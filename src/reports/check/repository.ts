import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { holds, realPath } from "../../common/folders.ts";
import { installedPath } from "../../evidence/stack/library.ts";

/** Gives a project's file from the top of its repository, as code hosts want it; null for a file that is not in it. */
export function repositoryPaths(projectRoot: string): (file: string) => string | null {
  const root = realPath(projectRoot) ?? projectRoot;
  let top = root;
  while (!holds(top, ".git") && top !== dirname(top)) top = dirname(top);
  if (!holds(top, ".git")) top = root;
  return (file) => {
    if (isAbsolute(file) || installedPath(file) !== null || !holds(root, file)) return null;
    const path = relative(top, join(root, file)).replaceAll(sep, "/");
    return path.startsWith("../") ? null : path;
  };
}
