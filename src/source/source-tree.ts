import { statSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { holds, namesIn, realPath, subfolders, walkFiles } from "../common/folders.ts";

const SOURCE_NAME = /(?:^|\/)[^./][^/]*\.(?:py|html?|djhtml|jinja2?|j2)$/;
/** Elsewhere, files with these endings are as likely to be secrets or data. */
const TEXT_TEMPLATE = /(?:^|\/)templates\/(?:[^/]+\/){0,10}[^./][^/]*\.(?:txt|xml)$/;

const NO_IMPORT_FOLDER = /^(?:tests?|docs?|examples?|static|templates|locale|media|build|dist)$/;
const MAX_IMPORT_DEPTH = 3;
const MAX_FOLDERS_TRIED = 200;

/** The files that may be read: source, under one of the roots. */
export class SourceTree {
  /** Real paths, the project's own first. */
  readonly roots: string[];
  readonly root: string | null;
  private folders?: string[];
  private nested?: string[];
  private installed?: string[];
  private files?: string[];
  private python?: string[];

  constructor(roots: string[]) {
    this.roots = [...new Set(roots.map(realPath).filter((root) => root !== null))];
    this.root = this.roots[0] ?? null;
  }

  /** The real path of a file that may be read. It is judged by where its links lead. */
  sourceFile(path: string, isAllowed = isSourceName): string | null {
    const real = isFile(path) ? realPath(path) : null;
    if (real === null) return null;
    const root = this.roots.find((folder) => real.startsWith(folder.endsWith(sep) ? folder : folder + sep));
    return root !== undefined && isAllowed(real.slice(root.length).replaceAll(sep, "/")) ? real : null;
  }

  /** The roots, then folders such as backend/ and src/ directly in them. */
  importFolders(): string[] {
    this.folders ??= [...this.roots, ...this.roots.flatMap(subfolders).filter(isImportFolder)];
    return this.folders;
  }

  /** Deeper folders that Python may import from, as with plugins/billing/src/. */
  nestedImportFolders(): string[] {
    if (!this.nested) {
      let level = this.roots.slice(0, 1);
      this.nested = [];
      for (let depth = 1; depth <= MAX_IMPORT_DEPTH; depth++) {
        level = level
          .flatMap(subfolders)
          .slice(0, MAX_FOLDERS_TRIED)
          .filter((folder) => !NO_IMPORT_FOLDER.test(basename(folder)) && !holds(folder, "__init__.py", "pyvenv.cfg"));
        const isTop = (folder: string): boolean =>
          basename(folder) === "src" || holds(folder, "manage.py", "pyproject.toml", "setup.py");
        if (depth > 1) this.nested.push(...level.filter(isTop));
      }
    }
    return this.nested;
  }

  /** The site-packages of a virtualenv in the project, and those that a root is, holds or lies in. */
  packageFolders(): string[] {
    this.installed ??= [
      ...this.roots.flatMap((root) => /^.*[\\/](?:site|dist)-packages(?=$|[\\/])/.exec(root)?.[0] ?? []),
      ...this.importFolders()
        .flatMap((folder) => [
          folder,
          ...(this.mayHoldEnvironment(folder) ? namesIn(folder) : []).map((name) => join(folder, name)),
        ])
        .filter((folder) => holds(folder, "pyvenv.cfg"))
        .flatMap(sitePackagesOf),
    ].filter((folder, at, all) => all.indexOf(folder) === at);
    return this.installed;
  }

  private mayHoldEnvironment(folder: string): boolean {
    return this.roots.includes(folder) || holds(folder, "manage.py", "pyproject.toml", "requirements.txt");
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

function sitePackagesOf(environment: string): string[] {
  const lib = join(environment, "lib");
  return [join(environment, "Lib"), ...namesIn(lib).map((name) => join(lib, name))]
    .map((folder) => realPath(join(folder, "site-packages")))
    .filter((folder) => folder !== null);
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}
