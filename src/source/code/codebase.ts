import { posix } from "node:path";
import {
  type Assignment,
  type ClassDefinition,
  type Expression,
  type FunctionDefinition,
  flatten,
  type Import,
} from "../../python/ast.ts";
import type { Checkout } from "../checkout.ts";
import { Module } from "./module.ts";
import { PythonClass } from "./python-class.ts";

/** What a name stands for, as far as reading tells. */
export type Definition =
  | { is: "module"; module: Module }
  | { is: "class"; class: PythonClass }
  | { is: "function"; module: Module; definition: FunctionDefinition }
  | { is: "variable"; module: Module; assignment: Assignment }
  | { is: "external"; name: string };

/** Their behaviour is built in here, so their source is not read even when it lies in the project. */
const FRAMEWORKS = /^(?:django|rest_framework)(?:\.|$)/;
const MAX_HOPS = 20;
const MAX_FILE_LENGTH = 1_000_000;
const NOT_APP_CODE = /(?:^|\/)(?:migrations|tests?)\/|(?:^|\/)(?:test_[^/]*|tests)\.py$/;

/** The project's Python, each file parsed when it is first needed. */
export class Codebase {
  readonly checkout: Checkout;
  private readonly modules = new Map<string, Module | null>();
  private readonly texts = new Map<string, string | null>();
  private readonly classes = new Map<ClassDefinition, PythonClass>();

  constructor(checkout: Checkout) {
    this.checkout = checkout;
  }

  text(file: string): string | null {
    if (!this.texts.has(file)) this.texts.set(file, this.checkout.read(file));
    return this.texts.get(file) ?? null;
  }

  module(file: string): Module | null {
    if (!this.modules.has(file)) {
      const text = this.text(file);
      this.modules.set(file, text === null || text.length > MAX_FILE_LENGTH ? null : parseModule(file, text));
    }
    return this.modules.get(file) ?? null;
  }

  /** The app's files whose path and text match. Walks the project, so it is a last resort. */
  filesWith(path: RegExp, text: RegExp): string[] {
    return this.checkout
      .pythonFiles()
      .filter((file) => path.test(file) && !NOT_APP_CODE.test(file) && text.test(this.text(file) ?? ""));
  }

  modulesWith(path: RegExp, text: RegExp): Module[] {
    return this.filesWith(path, text).flatMap((file) => this.module(file) ?? []);
  }

  /** A dotted module name, which may be relative to the importing file. */
  importModule(name: string, importer: string): Module | null {
    if (FRAMEWORKS.test(name)) return null;
    const dots = /^\.*/.exec(name)?.[0].length ?? 0;
    const above = importer
      .split("/")
      .slice(0, -1)
      .map((_, depth, folders) => folders.slice(0, depth + 1).join("/"));
    const bases =
      dots > 0
        ? [posix.join(importer, ...Array<string>(dots).fill(".."))]
        : [...this.checkout.importFolders(), ...above];
    const parts = name.slice(dots).split(".");
    for (const base of bases) {
      // Inside a package, a bare `import models` is not its neighbour.
      if (
        dots === 0 &&
        base !== "" &&
        parts.length === 1 &&
        this.text(`${base}/__init__.py`) !== null &&
        this.text(`${base}/manage.py`) === null
      )
        continue;
      const path = posix.join(base, ...parts);
      const module = this.module(posix.join(path, "__init__.py")) ?? this.module(`${path}.py`);
      if (module) return module;
    }
    return null;
  }

  classOf(module: Module, definition: ClassDefinition): PythonClass {
    const known = this.classes.get(definition) ?? new PythonClass(this, module, definition);
    this.classes.set(definition, known);
    return known;
  }

  classesIn(module: Module): PythonClass[] {
    return [...module.bindings.values()].flatMap((binding) =>
      binding.is === "class" ? [this.classOf(module, binding)] : [],
    );
  }

  /** The classes that extend one. Without `modules`, it walks the project for them. */
  subclassesOf(type: PythonClass, modules = this.modulesWith(/./, new RegExp(`\\b${type.name}\\b`))): PythonClass[] {
    return modules
      .flatMap((module) => this.classesIn(module))
      .filter((other) => other !== type && other.lineage.includes(type));
  }

  /** A module's global name. */
  lookUp(module: Module, name: string, hops = 0): Definition | null {
    if (hops > MAX_HOPS) return null;
    const binding = module.bindings.get(name);
    if (binding?.is === "class") return { is: "class", class: this.classOf(module, binding) };
    if (binding?.is === "function") return { is: "function", module, definition: binding };
    if (binding?.is === "assignment") return { is: "variable", module, assignment: binding };
    if (binding)
      return this.imported(
        module,
        binding.names.findLast(({ bound }) => bound === name),
        hops,
      );
    if (!module.bindings.has("*")) return null;
    const stars = flatten(module.body).flatMap((statement) =>
      statement.is === "import" ? statement.names.filter(({ bound }) => bound === "*") : [],
    );
    for (const star of stars.reverse()) {
      const source = this.importModule(star.module, module.file);
      const found = source && this.lookUp(source, name, hops + 5);
      if (found) return found;
    }
    return null;
  }

  imported(importer: Module, entry: Import["names"][number] | undefined, hops = 0): Definition | null {
    if (!entry) return null;
    const { module: name, member } = entry;
    const source = this.importModule(name, importer.file);
    const own = member && source && source !== importer ? this.lookUp(source, member, hops + 1) : null;
    const module = member
      ? own === null && this.importModule(name + (name.endsWith(".") ? "" : ".") + member, importer.file)
      : source;
    return own ?? (module ? { is: "module", module } : { is: "external", name: member ? `${name}.${member}` : name });
  }

  memberOf(owner: Definition, name: string): Definition | null {
    if (owner.is === "external") return { is: "external", name: `${owner.name}.${name}` };
    if (owner.is === "class") {
      const member = owner.class.member(name);
      return member?.binding.is === "class"
        ? { is: "class", class: this.classOf(member.owner.module, member.binding) }
        : null;
    }
    if (owner.is !== "module") return null;
    const inner =
      owner.module.file.endsWith("__init__.py") && !owner.module.bindings.has(name)
        ? this.importModule(`.${name}`, owner.module.file)
        : null;
    return inner ? { is: "module", module: inner } : this.lookUp(owner.module, name);
  }

  /** What a dotted name in a module stands for, through plain aliases. */
  resolve(module: Module, expression: Expression, hops = 0): Definition | null {
    if (expression.is === "index") return this.resolve(module, expression.object, hops);
    const owner = expression.is === "attribute" ? this.resolve(module, expression.object, hops) : null;
    const found =
      expression.is === "name"
        ? this.lookUp(module, expression.name)
        : owner && expression.is === "attribute"
          ? this.memberOf(owner, expression.name)
          : null;
    const alias =
      found?.is === "variable" && hops < MAX_HOPS ? this.resolve(found.module, found.assignment.value, hops + 1) : null;
    return alias ?? found;
  }
}

const codebases = new WeakMap<Checkout, Codebase>();

/** One for each checkout, so that no file is parsed twice. */
export function codebaseOf(checkout: Checkout): Codebase {
  const codebase = codebases.get(checkout) ?? new Codebase(checkout);
  codebases.set(checkout, codebase);
  return codebase;
}

function parseModule(file: string, text: string): Module | null {
  try {
    return new Module(file, text);
  } catch (error) {
    // The call stack, on code nested deeper than Python itself takes.
    if (error instanceof RangeError) return null;
    throw error;
  }
}
