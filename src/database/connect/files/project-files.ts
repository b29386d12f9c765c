import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { subfolders } from "../../../common/folders.ts";
import { readTextFile } from "../../../common/text-file.ts";

const MAX_FOLDERS = 200;

/** The files under the project's root. Nothing outside it is read, whatever a file names. */
export class ProjectFiles {
  readonly root: string;
  /** The folder of manage.py, which a repository may keep a level or two down; else the root. */
  readonly djangoRoot: string;
  private readonly searchDepth: number;

  /** Outside a project only the working directory counts: the folders below it may be anyone's projects. */
  constructor(projectRoot: string | null, cwd: string) {
    this.root = projectRoot ?? cwd;
    this.searchDepth = projectRoot ? 2 : 0;
    const manage = this.find("manage.py");
    this.djangoRoot = manage ? dirname(manage) : this.root;
  }

  read(path: string): string | null {
    return isInside(this.root, path) ? readTextFile(path) : null;
  }

  nameOf(path: string, from = this.root): string {
    return relative(from, path).replaceAll(sep, "/");
  }

  /** The shallowest file of this name. */
  find(name: string): string | undefined {
    let folders = [this.root];
    for (let depth = 0; ; depth++) {
      const path = folders.map((folder) => join(folder, name)).find((candidate) => existsSync(candidate));
      if (path || depth === this.searchDepth) return path;
      folders = folders.flatMap(subfolders).slice(0, MAX_FOLDERS);
    }
  }
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
