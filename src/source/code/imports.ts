import { posix } from "node:path";
import { installedPath } from "../../evidence/stack/library.ts";
import type { Codebase } from "./codebase.ts";
import type { Module } from "./module.ts";

/** Their behaviour is built in here, so their source is not read even when it lies in the project. */
const FRAMEWORKS = /^(?:django(?:_filters|_tables2)?|rest_framework|ninja|(?:graphene|strawberry)(?:_django)?)(?:\.|$)/;
/** Built in too, but a project may have a package of its own by such a name. */
const BUILT_IN =
  /^(?:ninja|graphene|graphene_django|strawberry|strawberry_django|jinja2|django_jinja|django_tables2|django_filters|taggit|silk)$/;
const USES_DJANGO = /^(?:from|import) (?:django|rest_framework)\b/m;
const MAX_FILES_SAMPLED = 30;

/** Finds the file that an import names: in the project, and then among its installed packages. */
export class Imports {
  private readonly codebase: Codebase;
  private readonly found = new Map<string, Module | null>();
  private readonly packages = new Map<string, string | null>();

  constructor(codebase: Codebase) {
    this.codebase = codebase;
  }

  find(name: string, importer: Module["file"]): Module | null {
    const key = `${name} ${posix.dirname(importer)}`;
    if (!this.found.has(key)) this.found.set(key, FRAMEWORKS.test(name) ? null : this.search(name, importer));
    return this.found.get(key) ?? null;
  }

  /** The site-packages that holds a package, if that is one for Django. No other can hold a view, a model or a mixin of theirs. */
  folderOfPackage(name: string): string | null {
    if (!this.packages.has(name)) {
      const { checkout } = this.codebase;
      const usesDjango = (folder: string): boolean =>
        checkout
          .packageFiles(posix.join(folder, name), { deep: false })
          .slice(0, MAX_FILES_SAMPLED)
          .some((file) => /^(?:django|drf|rest)_/.test(name) || USES_DJANGO.test(this.codebase.text(file) ?? ""));
      const builtIn = BUILT_IN.test(name) || FRAMEWORKS.test(name);
      this.packages.set(name, builtIn ? null : (checkout.packageFolders().find(usesDjango) ?? null));
    }
    return this.packages.get(name) ?? null;
  }

  private search(name: string, importer: string): Module | null {
    const { checkout } = this.codebase;
    const dots = /^\.*/.exec(name)?.[0].length ?? 0;
    const parts = name.slice(dots).split(".");
    if (dots > 0) return this.moduleAt(posix.join(importer, ...Array<string>(dots).fill("..")), parts);

    const above = (isInstalled(importer) ? [] : importer.split("/").slice(0, -1)).map((_, depth, folders) =>
      folders.slice(0, depth + 1).join("/"),
    );
    for (const bases of [() => [...checkout.importFolders(), ...above], () => checkout.nestedImportFolders()])
      for (const base of bases()) {
        // Inside a package, a bare `import models` is not its neighbour.
        if (base !== "" && parts.length === 1 && this.isPackage(base)) continue;
        const module = isInstalled(`${base}/`) ? null : this.moduleAt(base, parts);
        if (module) return module;
      }
    const folder = parts[0] ? this.folderOfPackage(parts[0]) : null;
    return folder === null ? null : this.moduleAt(folder, parts);
  }

  private isPackage(folder: string): boolean {
    return this.codebase.text(`${folder}/__init__.py`) !== null && this.codebase.text(`${folder}/manage.py`) === null;
  }

  private moduleAt(base: string, parts: string[]): Module | null {
    const path = posix.join(base, ...parts);
    return this.codebase.module(posix.join(path, "__init__.py")) ?? this.codebase.module(`${path}.py`);
  }
}

function isInstalled(path: string): boolean {
  return installedPath(path) !== null;
}
