import { posix } from "node:path";
import { isConstant } from "../../python/ast.ts";
import type { Codebase } from "../code/codebase.ts";
import { constantText, SETTINGS_PATH } from "../code/constants.ts";
import type { PythonClass } from "../code/python-class.ts";
import { MODEL_FILE } from "./model-index.ts";

const FORKED_APP = /(?<=^from )\w[\w.]*(?=\.models import \*)/gm;
const CONFIG_FILES = ["apps.py", "__init__.py", "app.py", "apps/__init__.py", "config.py"];
const CONFIG_CLASS = /^[ \t]*class \w+\([^)]*(?:Config|App)\b/m;
/** With no label in the file, a config that extends Django's own has none. */
const MAY_HAVE_LABEL = /\blabel\s*[:=]|^[ \t]*class \w+\((?!(?:apps\.)?AppConfig\))/m;
const APP_LIST = /\b\w*APPS\b[^\n[(]*[[(][^\])]*/g;

/** Which Django app a file belongs to. */
export class Apps {
  private readonly codebase: Codebase;
  private readonly labels = new Map<string, string>();
  private listed?: string[];

  constructor(codebase: Codebase) {
    this.codebase = codebase;
  }

  /** The label of the nearest app around a file. */
  labelOf(file: string): string {
    const start = posix.dirname(file.replace(/(^|\/)models\/(?:[^/]+\/)?[^/]+$/, "$1models.py"));
    const label = this.labels.get(start) ?? this.findLabel(start);
    this.labels.set(start, label);
    return label;
  }

  /** The model files of the installed apps that the settings list, or that an app of the project takes over with `import *`. */
  installedModelFiles(): string[] {
    const { codebase } = this;
    if (codebase.checkout.packageFolders().length === 0) return [];
    const forked = codebase
      .filesWith(MODEL_FILE, /import \*/)
      .flatMap((file) => this.text("", file).match(FORKED_APP) ?? []);
    return [...new Set([...this.listedApps(), ...forked])].flatMap((name) => {
      const folder = codebase.imports.folderOfPackage(name.split(".")[0] ?? "");
      if (folder === null) return [];
      const app = posix.join(folder, ...name.split("."));
      return [
        ...codebase.checkout.packageFiles(app, { deep: false }).filter((file) => MODEL_FILE.test(posix.basename(file))),
        ...codebase.checkout.packageFiles(`${app}/models`, { deep: true }),
      ];
    });
  }

  private findLabel(start: string): string {
    const folders = [start];
    for (
      let folder = posix.dirname(start);
      !/(?:^|\/)(?:\.\.?|site-packages)$/.test(folder);
      folder = posix.dirname(folder)
    )
      folders.push(folder);
    for (const folder of folders) {
      const label = this.configuredLabel(folder);
      if (label !== null) return label;
      if (this.has(folder, "migrations/__init__.py") || (folders.length > 1 && this.isListed(folder)))
        return posix.basename(folder);
    }
    // Django imports only an app's own `models`, so that is what gathers those of its feature folders.
    const gathers = (folder: string): boolean =>
      ["models.py", "models/__init__.py"].some((file) => {
        const inner = posix.relative(folder, start).replace(/\W/g, ".");
        return new RegExp(`^[ \\t]*(?:from|import) [\\w.]*\\b${inner}\\b`, "m").test(this.text(folder, file));
      });
    return posix.basename(folders.slice(1).findLast(gathers) ?? start);
  }

  /** Null for a folder with no AppConfig of its own. */
  private configuredLabel(folder: string): string | null {
    for (const file of CONFIG_FILES) {
      const text = this.text(folder, file);
      if (!CONFIG_CLASS.test(text) || (file !== "apps.py" && !/^[ \t]+name\s*[:=]/m.test(text))) continue;
      if (!MAY_HAVE_LABEL.test(text)) return posix.basename(folder);
      const module = this.codebase.module(posix.join(folder, file));
      const configs = (module ? this.codebase.classesIn(module) : []).filter(
        (config) => config.extendsExternal(/(?:Config|App)$/) && config.member("name"),
      );
      const own = configs.filter((config) => {
        const name = this.option(config, "name");
        return name === null || folder === "." || isFolderOf(folder, name);
      });
      const config = own.find((one) => isConstant(one.assigned("default"), "True")) ?? own[0];
      if (config)
        return this.option(config, "label") ?? this.option(config, "name")?.split(".").at(-1) ?? posix.basename(folder);
    }
    return null;
  }

  private option(config: PythonClass, name: string): string | null {
    const member = config.member(name);
    return member?.binding.is === "assignment"
      ? constantText(this.codebase, { module: member.owner.module, node: member.binding.value })
      : null;
  }

  private isListed(folder: string): boolean {
    const isTop = !this.has(posix.dirname(folder), "__init__.py");
    return this.listedApps().some((name) => (isTop || name.includes(".")) && isFolderOf(folder, name));
  }

  /** The packages in INSTALLED_APPS, and in the lists that it is made of. */
  private listedApps(): string[] {
    this.listed ??= this.codebase
      .filesWith(SETTINGS_PATH, /APPS\b/)
      .flatMap((file) => this.text("", file).replace(/#.*/g, "").match(APP_LIST) ?? [])
      .flatMap((list) => list.match(/(?<=["'])[\w.]+(?=["'])/g) ?? [])
      .map((name) => name.replace(/(?:\.(?:apps?|config))?\.[A-Z]\w*$/, ""));
    return this.listed;
  }

  private has(folder: string, file: string): boolean {
    return this.codebase.text(posix.join(folder, file)) !== null;
  }

  private text(folder: string, file: string): string {
    return this.codebase.text(posix.join(folder, file)) ?? "";
  }
}

function isFolderOf(folder: string, dottedName: string): boolean {
  return `/${folder}`.endsWith(`/${dottedName.replaceAll(".", "/")}`);
}
