import { join } from "node:path";
import { holds, subfolders } from "../common/folders.ts";

/** The files with one of these names in the project's root, or beside a manage.py up to two folders down. */
export function projectFiles(root: string, names: string[]): string[] {
  const below = holds(root, "manage.py") ? [] : subfolders(root).flatMap((folder) => [folder, ...subfolders(folder)]);
  return [root, ...below.filter((folder) => holds(folder, "manage.py"))].flatMap((folder) =>
    names.filter((name) => holds(folder, name)).map((name) => join(folder, name)),
  );
}
