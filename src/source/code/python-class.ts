import { installedPath } from "../../evidence/stack/library.ts";
import { type ClassDefinition, dottedName, type Expression, flatten, lastName } from "../../python/ast.ts";
import type { Codebase } from "./codebase.ts";
import type { Placed } from "./constants.ts";
import { type Binding, bindingsOf, type Module } from "./module.ts";

export interface Member {
  owner: PythonClass;
  binding: Binding;
}

/** A class that was read, or the dotted name of one that was not. */
export type Base = PythonClass | string;

/** A class whose source is at hand. Of its bases from elsewhere, only the names are known. */
export class PythonClass {
  readonly module: Module;
  readonly definition: ClassDefinition;
  readonly bindings: Map<string, Binding>;
  /** Made by `type()` or a factory, so it has no `class` statement of its own to edit. */
  readonly isMade: boolean;
  /** What a factory adds to the class that it makes, standing as that class's base. */
  isTemplate = false;
  private readonly codebase: Codebase;
  private readonly written: (Placed | PythonClass)[];
  private resolved?: Base[];
  private order?: Base[];
  private read?: PythonClass[];

  constructor(codebase: Codebase, module: Module, definition: ClassDefinition, madeOf?: (Placed | PythonClass)[]) {
    this.codebase = codebase;
    this.module = module;
    this.definition = definition;
    this.bindings = bindingsOf(definition.body);
    this.isMade = madeOf !== undefined;
    this.written = madeOf ?? definition.bases.flatMap(namesIn).map((node) => ({ module, node }));
  }

  get name(): string {
    return this.definition.name;
  }

  get bases(): PythonClass[] {
    return this.resolveBases().filter((base) => typeof base !== "string");
  }

  /** The class and its bases, in the order in which Python looks for a member. */
  get resolutionOrder(): Base[] {
    if (!this.order) {
      // Set first, so that a class that names itself as a base ends the walk.
      this.order = [this];
      const bases = this.resolveBases();
      const orders = bases.map((base) => (typeof base === "string" ? [base] : base.resolutionOrder));
      this.order = [this, ...mergeOrders([...orders, bases]).filter((base) => base !== this)];
      this.read = this.order.filter((base) => typeof base !== "string");
    }
    return this.order;
  }

  /** Those of that order that were read. */
  get lineage(): PythonClass[] {
    return this.read ?? this.resolutionOrder.filter((base) => typeof base !== "string");
  }

  /** The dotted names of the bases, at any depth, that are not the project's, whether or not they were read. */
  get externals(): string[] {
    return this.resolutionOrder.flatMap((base) => {
      if (typeof base === "string") return [base];
      const path = installedPath(base.module.file)?.replace(/(?:\/__init__)?\.py$/, "");
      return path ? [`${path.replaceAll("/", ".")}.${base.name}`] : [];
    });
  }

  extendsExternal(pattern: RegExp): boolean {
    return this.externals.some((name) => pattern.test(name));
  }

  /** With `after`, as `super()` in that class would find it. */
  member(name: string, after?: PythonClass): Member | null {
    for (const owner of after ? this.lineage.slice(this.lineage.indexOf(after) + 1) : this.lineage) {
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

  private resolveBases(): Base[] {
    if (!this.resolved) {
      this.resolved = [];
      this.resolved = this.written.map((base) => (base instanceof PythonClass ? base : this.resolveBase(base)));
    }
    return this.resolved;
  }

  private resolveBase({ module, node, locals }: Placed): Base {
    const local = node.is === "name" && locals?.get(node.name);
    if (local) return this.resolveBase(local);
    let found = this.codebase.resolve(module, node);
    // In `class Order(Order)`, the base is what the name meant before.
    if (found?.is === "class" && found.class === this) {
      const before = bindingsOf(flatten(module.body).filter(({ to }) => to <= this.definition.from));
      found = this.codebase.meaningOf(module, lastName(node), before.get(lastName(node)));
    }
    if (found?.is === "class") return found.class;
    return found?.is === "external" ? found.name : (dottedName(node) ?? lastName(node));
  }
}

/** Python's C3 merge. Where the orders contradict each other, the first wins. */
function mergeOrders(orders: Base[][]): Base[] {
  const merged: Base[] = [];
  for (let left = orders; ; ) {
    const heads = left.flatMap((order) => order.slice(0, 1));
    const next = heads.find((head) => left.every((order) => order.indexOf(head) <= 0)) ?? heads[0];
    if (next === undefined) return merged;
    merged.push(next);
    left = left.map((order) => order.filter((base) => base !== next));
  }
}

/** `Manager.from_queryset(SomeQuerySet)` makes a manager class that has the queryset's methods. */
function namesIn(base: Expression): Expression[] {
  if (base.is !== "call" || base.callee.is !== "attribute" || base.callee.name !== "from_queryset") return [base];
  return [base.callee.object, ...base.args.slice(0, 1).map(({ value }) => value)];
}
