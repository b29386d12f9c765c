import { type Dirent, existsSync, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";

const NEVER_SOURCE = /^(?:\..*|node_modules|__pycache__|__pypackages__|(?:site|dist)-packages)$/;
/** A virtualenv and a conda environment, whatever their folders are called. */
const ENVIRONMENT_MARKERS = new Set(["pyvenv.cfg", "conda-meta"]);
/** Ends the walk of a root that turns out to be a whole disk. */
const MAX_FOLDERS = 50_000;

export function holds(folder: string, ...names: string[]): boolean {
  return names.some((name) => existsSync(join(folder, name)));
}

export function realPath(path: string): string | null {
  try {
    return realpathSync.native(path);
  } catch {
    return null;
  }
}

/** The folders directly inside one that may hold source. Symbolic links are not followed. */
export function subfolders(folder: string): string[] {
  return entriesOf(folder)
    .filter(isSourceFolder)
    .map((entry) => join(folder, entry.name));
}

export function namesIn(folder: string): string[] {
  return entriesOf(folder).map(({ name }) => name);
}

/** Every regular file under `root`, relative to it with forward slashes, shallowest first. */
export function walkFiles(root: string, wanted: (relative: string) => boolean): string[] {
  const files: string[] = [];
  const folders = [""];
  for (const folder of folders) {
    const entries = entriesOf(join(root, folder));
    if (folder && entries.some((entry) => ENVIRONMENT_MARKERS.has(entry.name))) continue;
    for (const entry of entries) {
      const path = folder + entry.name;
      if (isSourceFolder(entry) && folders.length < MAX_FOLDERS) folders.push(`${path}/`);
      else if (entry.isFile() && wanted(path)) files.push(path);
    }
  }
  return files;
}

function isSourceFolder(entry: Dirent): boolean {
  return entry.isDirectory() && !NEVER_SOURCE.test(entry.name);
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
