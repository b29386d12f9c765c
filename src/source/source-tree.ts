import { statSync } from "node:fs";
import { join, sep } from "node:path";
import { holds, realPath, subfolders, walkFiles } from "../common/folders.ts";

const SOURCE_NAME = /(?:^|\/)[^./][^/]*\.(?:py|html?|djhtml|jinja2?|j2)$/;
/** Elsewhere, files with these endings are as likely to be secrets or data. */
const TEXT_TEMPLATE = /(?:^|\/)templates\/(?:[^/]+\/){0,10}[^./][^/]*\.(?:txt|xml)$/;

/** The files that may be read: source, under one of the roots. */
export class SourceTree {
  /** Real paths, the project's own first. */
  readonly roots: string[];
  readonly root: string | null;
  private folders?: string[];
  private files?: string[];
  private python?: string[];

  constructor(roots: string[]) {
    this.roots = [...new Set(roots.map(realPath).filter((root) => root !== null))];
    this.root = this.roots[0] ?? null;
  }

  /** The real path of a file that may be read. It is judged by where its links lead. */
  sourceFile(path: string): string | null {
    const real = isFile(path) ? realPath(path) : null;
    if (real === null) return null;
    const root = this.roots.find((folder) => real.startsWith(folder.endsWith(sep) ? folder : folder + sep));
    return root !== undefined && isSourceName(real.slice(root.length).replaceAll(sep, "/")) ? real : null;
  }

  /** The roots, then folders such as backend/ and src/ directly in them. */
  importFolders(): string[] {
    this.folders ??= [...this.roots, ...this.roots.flatMap(subfolders).filter(isImportFolder)];
    return this.folders;
  }

  pythonFiles(): string[] {
    this.python ??= this.sourceFiles().filter((file) => file.endsWith(".py"));
    return this.python;
  }

  /** Absolute paths. Walks the first root, once. */
  filesNamed(name: string): string[] {
    const named = this.sourceFiles().filter((file) => file.endsWith(`/${name}`));
    return named.map((file) => join(this.root ?? "", file));
  }

  private sourceFiles(): string[] {
    this.files ??= this.root === null ? [] : walkFiles(this.root, isSourceName);
    return this.files;
  }
}

export function isSourceName(path: string): boolean {
  return SOURCE_NAME.test(path) || TEXT_TEMPLATE.test(path);
}

/** Whether the folder's own name is no part of the module names under it. */
export function isImportFolder(folder: string): boolean {
  return !holds(folder, "__init__.py") || holds(folder, "manage.py");
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}
