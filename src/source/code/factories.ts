import {
  type Call,
  type ClassDefinition,
  type Expression,
  flatten,
  lastName,
  type Span,
  type Statement,
  textOf,
} from "../../python/ast.ts";
import type { Codebase } from "./codebase.ts";
import { constantText, localsOf, type Placed, resultsOf, unfold } from "./constants.ts";
import { PythonClass } from "./python-class.ts";

/**
 * The class that a call makes: `type(name, bases, attrs)`, or a function that returns a new class on a base that it is
 * given. A name that is computed is taken to be `variable`, which holds the result.
 */
export function classMadeBy(codebase: Codebase, call: Placed<Call>, variable: string): PythonClass | null {
  const { module, node } = call;
  const direct = typeCall(codebase, call, variable);
  if (direct) return direct;
  if (/^[A-Z]/.test(lastName(node)) || !node.args.some(({ value }) => /^[A-Z]\w*[a-z]/.test(lastName(value))))
    return null;
  const factory = codebase.resolve(module, node.callee);
  if (factory?.is !== "function") return null;

  const locals = localsOf(call, factory.module, factory.definition);
  const templates = resultsOf(factory.definition).flatMap((result) => {
    const placed = { module: factory.module, node: result, locals };
    const nested = flatten(factory.definition.body).find((one) => one.is === "class" && one.name === lastName(result));
    if (nested?.is === "class") {
      const bases = nested.bases.map((base) => ({ ...placed, node: base }));
      return [new PythonClass(codebase, factory.module, { ...nested, name: variable }, bases)];
    }
    return [...unfold(codebase, placed)].flatMap((step) => typeCall(codebase, step, variable) ?? []);
  });
  const [template, another] = templates;
  const given = node.args.map(({ value }) => codebase.resolve(module, value));
  if (!template || another || !given.some((one) => one?.is === "class" && template.bases.includes(one.class)))
    return null;
  // The factory's own body is in another file, so it stands as a base.
  template.isTemplate = true;
  return subclassOf(codebase, template, template.name, { module, span: node });
}

/** A class that has no statement of its own, and adds nothing to its base. */
export function subclassOf(
  codebase: Codebase,
  base: PythonClass,
  name: string,
  { module, span }: { module: Placed["module"]; span: Span } = { module: base.module, span: base.definition },
): PythonClass {
  return new PythonClass(codebase, module, classDefinition(name, [], span), [base]);
}

function typeCall(codebase: Codebase, placed: Placed, variable: string): PythonClass | null {
  const { node } = placed;
  if (node.is !== "call" || !/^(?:type|ModelBase)$/.test(lastName(node))) return null;
  const [name, bases, attributes] = node.args.map(({ value }): Placed => ({ ...placed, node: value }));
  if (!name || !bases || !attributes) return null;
  const listed = [...unfold(codebase, bases)].at(-1);
  const members = [...unfold(codebase, attributes)].at(-1);
  if (listed?.node.is !== "sequence") return null;
  const entries = members?.node.is === "dict" && members.module === placed.module ? members.node.entries : [];
  const body = entries.flatMap(({ key, value }) => member(textOf(key), value));
  return new PythonClass(
    codebase,
    placed.module,
    classDefinition(constantText(codebase, name) ?? variable, body, node),
    listed.node.items.map((item) => ({ ...listed, node: item })),
  );
}

function member(name: string | null, value: Expression): Statement[] {
  if (name === null) return [];
  const { from, to } = value;
  const attributes = value.is === "call" && lastName(value) === "type" ? value.args[2]?.value : null;
  if (attributes?.is !== "dict")
    return [{ is: "assignment", targets: [{ is: "name", name, from, to }], value, from, to }];
  return [
    classDefinition(
      name,
      attributes.entries.flatMap((entry) => member(textOf(entry.key), entry.value)),
      value,
    ),
  ];
}

function classDefinition(name: string, body: Statement[], { from, to }: Span): ClassDefinition {
  return { is: "class", name, bases: [], keywords: [], decorators: [], body, from, to };
}
