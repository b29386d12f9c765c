import { posix } from "node:path";
import {
  type Assignment,
  type Call,
  type ClassDefinition,
  type Expression,
  type FunctionDefinition,
  flatten,
  type Import,
  type Statement,
} from "../../python/ast.ts";
import { innerStatements } from "../../python/walk.ts";
import type { Checkout } from "../checkout.ts";
import type { Placed } from "./constants.ts";
import { classMadeBy } from "./factories.ts";
import { Imports } from "./imports.ts";
import { type Binding, Module } from "./module.ts";
import { PythonClass } from "./python-class.ts";
import { loadedBy } from "./string-imports.ts";

/** What a name stands for, as far as reading tells. */
export type Definition =
  | { is: "module"; module: Module }
  | { is: "class"; class: PythonClass }
  | { is: "function"; module: Module; definition: FunctionDefinition }
  | { is: "variable"; module: Module; assignment: Assignment }
  | { is: "external"; name: string };

/** A function, or a method with its class. */
export interface NamedFunction {
  module: Module;
  definition: FunctionDefinition;
  owner: PythonClass | null;
}

const MAX_HOPS = 20;
const MAX_FILE_LENGTH = 1_000_000;
const NOT_APP_CODE = /(?:^|\/)(?:migrations|tests?)\/|(?:^|\/)(?:test_[^/]*|tests)\.py$/;

/** The project's Python, each file parsed when it is first needed. */
export class Codebase {
  readonly checkout: Checkout;
  readonly imports = new Imports(this);
  /** The model class that a call fetches by its label. Only `Models` knows labels, and sets this. */
  modelClassFrom: (call: Placed<Call>) => PythonClass | null = () => null;
  private readonly made = new Map<Call, PythonClass | null>();
  private readonly loaded = new Map<Expression, Definition | null>();
  private readonly loading = new Set<Expression>();
  private ownFiles?: string[];
  private filesByFunction?: Map<string, string[]>;
  private readonly searches = new Map<string, string[]>();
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

  /** The project's own Python, without tests and migrations. Walks the project, so it is a last resort. */
  appFiles(): string[] {
    this.ownFiles ??= this.checkout.pythonFiles().filter((file) => !NOT_APP_CODE.test(file));
    return this.ownFiles;
  }

  /** Those of them whose path and text match. */
  filesWith(path: RegExp, text: RegExp): string[] {
    const key = `${path} ${text}`;
    const files =
      this.searches.get(key) ?? this.appFiles().filter((file) => path.test(file) && text.test(this.text(file) ?? ""));
    this.searches.set(key, files);
    return files;
  }

  /** The files of the installed packages that a module imports from. */
  filesOfPackagesIn({ body }: Module): string[] {
    const names = flatten(body).flatMap((one) => (one.is === "import" ? one.names.map(({ module }) => module) : []));
    return [...new Set(names.map((name) => name.split(".")[0] ?? ""))].flatMap((name) => {
      const folder = name === "" ? null : this.imports.folderOfPackage(name);
      return folder === null ? [] : this.checkout.packageFiles(posix.join(folder, name), { deep: true });
    });
  }

  /** A file for each `def` of that name. */
  filesDefining(name: string): string[] {
    if (!this.filesByFunction) {
      this.filesByFunction = new Map();
      for (const file of this.appFiles())
        for (const [, defined = ""] of (this.text(file) ?? "").matchAll(/\bdef (\w+)/g))
          this.filesByFunction.get(defined)?.push(file) ?? this.filesByFunction.set(defined, [file]);
    }
    return this.filesByFunction.get(name) ?? [];
  }

  /** The project's functions and methods of a name. Only the files that have one are parsed. */
  definitionsNamed(name: string): NamedFunction[] {
    const modules = [...new Set(this.filesDefining(name))].flatMap((file) => this.module(file) ?? []);
    if (modules.length === 0) return [];
    const header = new RegExp(`\\bdef ${name}\\b`);
    const within = (module: Module, body: Statement[], owner: PythonClass | null): NamedFunction[] =>
      flatten(body).flatMap((one) => {
        if (!header.test(module.source(one))) return [];
        if (one.is === "function" && one.name === name) return [{ module, definition: one, owner }];
        return within(module, innerStatements(one), one.is === "class" ? this.classOf(module, one) : null);
      });
    return modules.flatMap((module) => within(module, module.body, null));
  }

  modulesWith(path: RegExp, text: RegExp): Module[] {
    return this.filesWith(path, text).flatMap((file) => this.module(file) ?? []);
  }

  /** A dotted module name, which may be relative to the importing file. */
  importModule(name: string, importer: string): Module | null {
    return this.imports.find(name, importer);
  }

  classOf(module: Module, definition: ClassDefinition): PythonClass {
    const known = this.classes.get(definition) ?? new PythonClass(this, module, definition);
    this.classes.set(definition, known);
    return known;
  }

  /** Those that a factory makes there too. */
  classesIn(module: Module): PythonClass[] {
    return [...module.bindings].flatMap(([name, binding]) => {
      if (binding.is === "class") return [this.classOf(module, binding)];
      const value = binding.is === "assignment" && /^_?[A-Z]\w*[a-z]/.test(name) ? binding.value : null;
      return (value?.is === "call" && this.madeBy({ module, node: value }, name)) || [];
    });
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
    if (binding) return this.meaningOf(module, name, binding, hops);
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

  /** What a statement binds a name to. */
  meaningOf(module: Module, name: string, binding: Binding | undefined, hops = 0): Definition | null {
    if (!binding) return null;
    if (binding.is === "class") return { is: "class", class: this.classOf(module, binding) };
    if (binding.is === "function") return { is: "function", module, definition: binding };
    if (binding.is === "assignment")
      return this.resultOf(module, binding.value, name) ?? { is: "variable", module, assignment: binding };
    return this.imported(
      module,
      binding.names.findLast(({ bound }) => bound === name),
      hops,
    );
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

  /** What a dotted name in a module stands for, through plain aliases and what is loaded by a string. */
  resolve(module: Module, expression: Expression, hops = 0): Definition | null {
    if (expression.is === "call" || (expression.is === "index" && expression.object.is === "call"))
      return this.resultOf(module, expression, "");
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

  /** The class, function or module that a call loads or makes. `variable` is the name that holds it. */
  private resultOf(module: Module, value: Expression, variable: string): Definition | null {
    const node = value.is === "index" ? value.object : value;
    if (node.is !== "call" || this.loading.has(value)) return null;
    const position = value.is === "index" ? Number(value.index.is === "constant" ? value.index.source : "?") : null;
    this.loading.add(value);
    try {
      const call = { module, node };
      const type = position === null ? (this.modelClassFrom(call) ?? this.madeBy(call, variable)) : null;
      if (type) return { is: "class", class: type };
      if (!this.loaded.has(value)) this.loaded.set(value, loadedBy(this, call, position));
      return this.loaded.get(value) ?? null;
    } finally {
      this.loading.delete(value);
    }
  }

  private madeBy(call: Placed<Call>, variable: string): PythonClass | null {
    if (!this.made.has(call.node)) {
      this.made.set(call.node, null);
      this.made.set(call.node, classMadeBy(this, call, variable));
    }
    return this.made.get(call.node) ?? null;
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
