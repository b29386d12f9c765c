import { type ClassDefinition, dottedName, type Expression, lastName } from "../../python/ast.ts";
import type { Codebase } from "./codebase.ts";
import { type Binding, bindingsOf, type Module } from "./module.ts";

export interface Member {
  owner: PythonClass;
  binding: Binding;
}

/** A class of the project. Of its bases from elsewhere, only the names are known. */
export class PythonClass {
  readonly module: Module;
  readonly definition: ClassDefinition;
  readonly bindings: Map<string, Binding>;
  private readonly codebase: Codebase;
  private resolved?: { bases: PythonClass[]; externals: string[] };
  private order?: PythonClass[];

  constructor(codebase: Codebase, module: Module, definition: ClassDefinition) {
    this.codebase = codebase;
    this.module = module;
    this.definition = definition;
    this.bindings = bindingsOf(definition.body);
  }

  get name(): string {
    return this.definition.name;
  }

  get bases(): PythonClass[] {
    return this.resolveBases().bases;
  }

  /** The class and its bases in the project, in the order in which Python looks for a member. */
  get lineage(): PythonClass[] {
    if (!this.order) {
      // Set first, so that a class that names itself as a base ends the walk.
      this.order = [this];
      const all = this.bases.flatMap((base) => base.lineage).filter((base) => base !== this);
      this.order = [this, ...all.filter((base, index) => all.lastIndexOf(base) === index)];
    }
    return this.order;
  }

  /** The dotted names of the bases, at any depth, that are not the project's. */
  get externals(): string[] {
    return this.lineage.flatMap((member) => member.resolveBases().externals);
  }

  extendsExternal(pattern: RegExp): boolean {
    return this.externals.some((name) => pattern.test(name));
  }

  /** With `after`, as `super()` in that class would find it. */
  member(name: string, after?: PythonClass): Member | null {
    for (const owner of this.lineage.slice(after ? this.lineage.indexOf(after) + 1 : 0)) {
      const binding = owner.bindings.get(name);
      if (binding) return { owner, binding };
    }
    return null;
  }

  /** The expression that this class's own body assigns to a name. */
  assigned(name: string): Expression | null {
    const binding = this.bindings.get(name);
    return binding?.is === "assignment" ? binding.value : null;
  }

  inner(name: string): PythonClass | null {
    const binding = this.bindings.get(name);
    return binding?.is === "class" ? this.codebase.classOf(this.module, binding) : null;
  }

  private resolveBases(): { bases: PythonClass[]; externals: string[] } {
    if (!this.resolved) {
      const resolved = { bases: [] as PythonClass[], externals: [] as string[] };
      this.resolved = resolved;
      for (const base of this.definition.bases.flatMap(namesIn)) {
        const found = this.codebase.resolve(this.module, base);
        if (found?.is === "class" && found.class !== this) resolved.bases.push(found.class);
        else resolved.externals.push(found?.is === "external" ? found.name : (dottedName(base) ?? lastName(base)));
      }
    }
    return this.resolved;
  }
}

/** `Manager.from_queryset(SomeQuerySet)` makes a manager class that has the queryset's methods. */
function namesIn(base: Expression): Expression[] {
  if (base.is !== "call" || base.callee.is !== "attribute" || base.callee.name !== "from_queryset") return [base];
  return [base.callee.object, ...base.args.slice(0, 1).map(({ value }) => value)];
}
