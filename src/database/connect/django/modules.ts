import { basename, dirname, join, resolve } from "node:path";
import { namesIn } from "../../../common/folders.ts";
import type { Import } from "../../../python/ast.ts";
import { newScope } from "../../../python/evaluator/functions.ts";
import { follow } from "../../../python/evaluator/statements.ts";
import { constant, textIn, UNKNOWN } from "../../../python/evaluator/values.ts";
import { parsePython } from "../../../python/parse.ts";
import { isInside, type ProjectFiles } from "../files/project-files.ts";
import type { SettingsReader } from "./reader.ts";
import { moduleFile } from "./settings-module.ts";
import type { Arguments, Kinds, Module, Scope, Value } from "./values.ts";

/** The project's files that settings reach, by `import`, by importlib or by split_settings. */
export class Modules {
  /** The globals of each file that was imported. */
  readonly loaded = new Map<string, Module["names"]>();
  private readonly parsed = new Map<string, Pick<Module, "text" | "body">>();
  private readonly including = new Set<string>();
  private readonly reader: SettingsReader;
  private readonly project: ProjectFiles;

  constructor(reader: SettingsReader, project: ProjectFiles) {
    this.reader = reader;
    this.project = project;
  }

  load(file: string): Module["names"] {
    const known = this.loaded.get(file);
    if (known) return known;
    const dotted = this.project.nameOf(file, this.project.djangoRoot).replace(/\.py$/, "").split("/");
    const names = new Map<string, Value>([
      ["__file__", constant(file)],
      ["__name__", constant(dotted.filter((part) => part !== "__init__").join("."))],
      ["__package__", constant(dotted.slice(0, -1).join("."))],
    ]);
    this.loaded.set(file, names);
    this.follow(file, names);
    return names;
  }

  member(file: string, name: string): Value | undefined {
    return this.load(file).get(name) ?? (file.endsWith("__init__.py") ? this.find(`.${name}`, file) : undefined);
  }

  bind({ variables, module: { file: importer } }: Scope, { bound, module, member }: Import["names"][number]): void {
    const found = this.find(module, importer);
    if (member === "*") {
      for (const [key, value] of found ? this.load(found.file) : [])
        if (!key.startsWith("_")) variables.set(key, value);
      return;
    }
    // A folder with no `__init__.py` still has modules.
    const value = member
      ? found
        ? (this.member(found.file, member) ?? UNKNOWN)
        : this.find(`${module.replace(/\w$/, "$&.")}${member}`, importer)
      : found;
    if (value) variables.set(bound, value);
  }

  /** Null for a call that has nothing to do with modules. */
  call(spelled: string, { positional, named }: Arguments, scope: Scope): Value | null {
    const [first = UNKNOWN, second, fallback] = positional;
    switch (spelled.replace(/^(?:importlib|(?:split_settings\.)?tools)\./, "")) {
      case "import_module": {
        const [name, anchor] = [textIn(first), textIn(second ?? named.get("package"))];
        const importer = (anchor && this.find(anchor, scope.module.file)?.file) || scope.module.file;
        return (name && this.find(name, importer)) || UNKNOWN;
      }
      case "getattr": {
        const name = textIn(second);
        return (first.is === "module" && name && (this.member(first.file, name) ?? fallback)) || UNKNOWN;
      }
      case "vars":
        return first.is === "module" ? { is: "dict", entries: this.load(first.file), rest: [] } : UNKNOWN;
      case "globals":
        return { is: "dict", entries: scope.module.names, rest: [] };
      case "optional":
        return first;
      case "include":
        for (const pattern of positional.map(textIn)) if (pattern) this.include(pattern, scope.module);
        return UNKNOWN;
      default:
        return null;
    }
  }

  private find(name: string, importer: string): (Value & { is: "module" }) | undefined {
    const file = moduleFile(this.project, name, importer);
    return file ? { is: "module", file } : undefined;
  }

  /** The file's name may hold one `*`. */
  private include(pattern: string, { file: from, names }: Module): void {
    const path = resolve(dirname(from), pattern);
    const folder = dirname(path);
    if (!path.endsWith(".py") || !isInside(this.project.root, folder)) return;
    const [start = "", end] = basename(path).split("*");
    const matches = (name: string): boolean => name.startsWith(start) && name.endsWith(end ?? "");
    for (const name of end === undefined ? [start] : namesIn(folder).filter(matches).sort()) {
      const file = join(folder, name);
      if (file === from || this.including.has(file)) continue;
      this.including.add(file);
      this.follow(file, names);
      this.including.delete(file);
    }
  }

  private follow(file: string, names: Module["names"]): void {
    let source = this.parsed.get(file);
    if (!source) {
      const text = this.project.read(file) ?? "";
      source = { text, body: parsePython(text).body };
      this.parsed.set(file, source);
    }
    follow(this.reader, newScope<Kinds>({ ...source, file, names }, { variables: names }), source.body);
  }
}
