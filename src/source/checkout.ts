import { readFileSync, statSync } from "node:fs";
import { join, posix, relative, sep } from "node:path";
import { namesIn, walkFiles } from "../common/folders.ts";
import { readTextFile } from "../common/text-file.ts";
import type { Frame } from "../evidence/stack/parse.ts";
import { type Excerpt, excerptOf } from "./excerpt.ts";
import { matchRecordedPath } from "./match-path.ts";
import { SourceTree } from "./source-tree.ts";

export type { Excerpt };

const STYLE_FILE = /(?:^|\/)(?:pyproject\.toml|\.?ruff\.toml|setup\.cfg|tox\.ini|\.flake8|\.editorconfig)$/;

export interface LocalFile {
  absolute: string;
  /** To the root, with forward slashes. */
  relative: string;
}

/** The user's source on this machine, wherever Django ran it. */
export class Checkout {
  private readonly tree: SourceTree;
  private readonly packages = new Map<string, string[]>();
  private readonly located = new Map<string, LocalFile | null>();

  constructor(root: string | null, extraRoots: string[]) {
    this.tree = new SourceTree(root === null ? extraRoots : [root, ...extraRoots]);
  }

  /** The local file that a traceback's path stands for, or null unless that is clear. */
  locate(recordedFile: string): LocalFile | null {
    if (!this.located.has(recordedFile)) {
      const absolute = matchRecordedPath(recordedFile, this.tree);
      this.located.set(recordedFile, absolute === null ? null : { absolute, relative: this.relativeName(absolute) });
    }
    return this.located.get(recordedFile) ?? null;
  }

  /** The frame's line with `context` lines on either side, as they are now. */
  excerpt(frame: Frame, context: number): Excerpt | null {
    const file = this.locate(frame.file);
    const text = file && readTextFile(file.absolute);
    return file && text !== null ? excerptOf(file.relative, text, frame, context) : null;
  }

  /** Relative to the root, shallowest first. */
  pythonFiles(): string[] {
    return this.tree.pythonFiles();
  }

  /** A source file by its path from the root; null for any other file. */
  read(path: string): string | null {
    const absolute = this.sourceFile(path);
    return absolute === null ? null : readTextFile(absolute);
  }

  /** The configuration of a formatter, a linter or an editor, by its path from the root; null for any other file. */
  readStyleFile(path: string): string | null {
    const { root } = this.tree;
    const absolute = root && this.tree.sourceFile(join(root, path), (real) => STYLE_FILE.test(real));
    return absolute ? readTextFile(absolute) : null;
  }

  /** The exact bytes of a source file, for a patch to keep. */
  readBytes(path: string): Buffer | null {
    const absolute = this.sourceFile(path);
    return absolute === null ? null : readFileSync(absolute);
  }

  /** When a source file was last saved, in milliseconds since 1970. */
  modifiedAt(path: string): number | null {
    const absolute = this.sourceFile(path);
    return absolute === null ? null : statSync(absolute).mtimeMs;
  }

  /** The file that a template's name stands for: a project-wide one, else one of an app, first that of the file `near`. */
  template(name: string, near: string): string | null {
    const above = near.split("/").map((_, depth, parts) => parts.slice(0, depth).join("/"));
    const folders = [...this.importFolders(), ...above.reverse()];
    for (const path of [`templates/${name}`, `jinja2/${name}`]) {
      const found = folders.map((folder) => posix.join(folder, path)).find((file) => this.read(file) !== null);
      if (found) return found;
      const files = this.tree.filesNamed(path).map((file) => this.relativeName(file));
      const [only, another] = files.length > 1 ? files.filter((file) => !/(?:^|\/)tests?\//.test(file)) : files;
      if (only) return another ? null : only;
    }
    return null;
  }

  /** The root and the folders directly in it that Python may import from, found without a walk. */
  importFolders(): string[] {
    return this.tree.importFolders().map((folder) => this.relativeName(folder));
  }

  nestedImportFolders(): string[] {
    return this.tree.nestedImportFolders().map((folder) => this.relativeName(folder));
  }

  /** Where the project's packages are installed. Only what lies under a root can be read there. */
  packageFolders(): string[] {
    return this.tree.packageFolders().map((folder) => this.relativeName(folder));
  }

  /** The Python files directly in an installed package's folder, or at any depth. */
  packageFiles(folder: string, { deep }: { deep: boolean }): string[] {
    const key = `${deep} ${folder}`;
    if (!this.packages.has(key)) {
      const absolute = join(this.tree.root ?? "", folder);
      const isReadable = this.sourceFile(posix.join(folder, "__init__.py")) !== null;
      const names = !isReadable ? [] : deep ? walkFiles(absolute, () => true) : namesIn(absolute);
      this.packages.set(
        key,
        names.filter((name) => name.endsWith(".py")).map((name) => posix.join(folder, name)),
      );
    }
    return this.packages.get(key) ?? [];
  }

  private sourceFile(path: string): string | null {
    return this.tree.root === null ? null : this.tree.sourceFile(join(this.tree.root, path));
  }

  private relativeName(absolute: string): string {
    return relative(this.tree.root ?? "", absolute).replaceAll(sep, "/");
  }
}
