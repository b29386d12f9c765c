import { type Call, type Expression, lastName } from "../../python/ast.ts";
import type { Module } from "../code/module.ts";
import type { Member, PythonClass } from "../code/python-class.ts";
import { attributeOf } from "../flow/attributes.ts";
import { newScope } from "../flow/callables.ts";
import { evaluate } from "../flow/evaluate.ts";
import type { Mention, Run } from "../flow/run.ts";
import { type Instance, optionsOf, type Value } from "../flow/values.ts";

/** A kind of class, as a package names it. */
export interface Kind {
  qualified: RegExp;
  /** What other packages call their subclasses of it, whose source is not read. */
  usual?: RegExp;
}

export type Declaration = Member & { call: Call };

/** Every class of these that matters is listed by its qualified name. */
const KNOWN_IN_FULL = /^(?:django|rest_framework)\./;

export function isNamed(name: string, { qualified, usual }: Kind): boolean {
  return qualified.test(name) || (!KNOWN_IN_FULL.test(name) && usual?.test(name) === true);
}

export function inherits(type: PythonClass, kind: Kind): boolean {
  return type.externals.some((name) => isNamed(name, kind));
}

/** The qualified names of what a call or a decorator calls: its own, or those of its bases in packages. */
export function packageNames(run: Run, module: Module, node: Expression): string[] {
  const found = run.codebase.resolve(module, node.is === "call" ? node.callee : node);
  return found?.is === "external" ? [found.name] : found?.is === "class" ? found.class.externals : [lastName(node)];
}

export function newInstance(type: PythonClass, attributes: Record<string, Value> = {}): Instance {
  return { is: "object", class: type, attributes: new Map(Object.entries(attributes)) };
}

/** An option of a class's inner `Meta`. */
export function metaValue(run: Run, type: PythonClass, name: string): Value {
  return attributeOf(run, attributeOf(run, { is: "class", class: type }, "Meta", null), name, null);
}

/** The fields, columns or filters of a declarative class. A subclass drops one by assigning None. */
export function declarations(type: PythonClass): Map<string, Declaration> {
  const declared = new Map<string, Declaration>();
  for (const owner of type.lineage.toReversed()) {
    for (const [name, binding] of owner.bindings) {
      if (binding.is !== "assignment") continue;
      if (binding.value.is === "call") declared.set(name, { owner, binding, call: binding.value });
      else declared.delete(name);
    }
  }
  return declared;
}

/** The type that a class's body gives to each name, with a value or without. */
export function annotations(type: PythonClass): Map<string, { owner: PythonClass; annotation: Expression }> {
  const annotated = new Map<string, { owner: PythonClass; annotation: Expression }>();
  for (const owner of type.lineage.toReversed()) {
    for (const statement of owner.definition.body) {
      const { target, annotation } =
        statement.is === "assignment"
          ? { target: statement.targets[0], annotation: statement.annotation }
          : ((statement.is === "expression" ? statement.declares : null) ?? {});
      if (target?.is === "name" && annotation) annotated.set(target.name, { owner, annotation });
    }
  }
  return annotated;
}

/** The project's classes in a type: `list[Book] | None`, `List(lambda: Book)`, or either with the name in quotes. */
export function classesInType(run: Run, module: Module, node: Expression | null | undefined): PythonClass[] {
  const within = (...parts: (Expression | undefined)[]): PythonClass[] =>
    parts.flatMap((part) => classesInType(run, module, part));
  switch (node?.is) {
    case "name":
    case "attribute":
      return optionsOf(evaluate(run, newScope(module), node)).flatMap((type) =>
        type.is === "class" ? type.class : [],
      );
    case "text":
      return (node.text.match(/[\w.]+/g) ?? []).flatMap((name) => classNamed(run, module, name));
    case "index":
      return within(node.index, node.object);
    case "sequence":
      return within(...node.items);
    case "binary":
      return within(node.left, node.right);
    case "lambda":
      return within(node.body);
    case "call":
      return within(node.args[0]?.value);
    default:
      return [];
  }
}

function classNamed({ codebase }: Run, near: Module, dotted: string): PythonClass[] {
  const dot = dotted.lastIndexOf(".");
  const module = dot > 0 ? codebase.importModule(dotted.slice(0, dot), near.file) : near;
  const found = module && codebase.lookUp(module, dotted.slice(dot + 1));
  return found?.is === "class" ? [found.class] : [];
}

/** Where a class declares a field, or else lists it in its Meta. */
export function mentionOfField(type: PythonClass, name: string): Mention {
  const annotated = annotations(type).get(name);
  const { owner, binding } = type.member(name) ??
    (annotated && { owner: annotated.owner, binding: annotated.annotation }) ??
    type.member("Meta") ?? { owner: type, binding: type.definition };
  return { by: null, file: owner.module.file, line: owner.module.lineAt(binding.from), label: `${type.name}.${name}` };
}
