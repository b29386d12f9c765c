import { type Call, type Expression, lastName, type Statement, textOf } from "../../../python/ast.ts";
import { innerExpressions, innerStatements, ownExpressions } from "../../../python/walk.ts";
import type { Codebase } from "../../code/codebase.ts";
import type { PythonClass } from "../../code/python-class.ts";
import type { Visit } from "./endpoints.ts";
import { mayBe, readLength } from "./patterns.ts";
import { textsOf, type UrlReader } from "./reader.ts";
import type { ObjectValue, Scope } from "./values.ts";

/** An object that may own the routes of a class, and the strings that are given with it where it is registered. */
export interface Owner {
  self: ObjectValue;
  labels: string[];
}

const families = new WeakMap<PythonClass, PythonClass[]>();
const owners = new WeakMap<PythonClass, Owner[]>();

/** A class and all that extend it, however far down. */
export function familyOf(codebase: Codebase, type: PythonClass): PythonClass[] {
  const known = families.get(type);
  if (known) return known;
  const family = new Set([type]);
  for (let fresh = [type]; fresh.length > 0; ) {
    const names = fresh.map(({ name }) => name).join("|");
    const extending = new RegExp(`^class \\w+\\([^:]*\\b(?:${names})\\b|\\b(?:${names}) as `, "m");
    fresh = codebase.subclassesOf(type, codebase.modulesWith(/./, extending)).filter((one) => !family.has(one));
    for (const one of fresh) family.add(one);
  }
  families.set(type, [...family]);
  return [...family];
}

/** For routes that a registry collects: each class of the family, and each call that makes or registers one. */
export function ownersOf(codebase: Codebase, type: PythonClass): Owner[] {
  const known = owners.get(type);
  if (known) return known;
  const family = familyOf(codebase, type);
  const names = new Set(family.map(({ name }) => name));
  const found: Owner[] = family.map((one) => ({ self: { is: "object", class: one }, labels: [] }));
  const anyName = [...names].join("|");
  const used = new RegExp(`(?<!class )\\b(?:${anyName})\\(|["'],\\s*[\\w.]*\\b(?:${anyName})\\b`);
  for (const module of codebase.modulesWith(/./, used))
    for (const call of module.body.flatMap(callsIn))
      for (const named of [call.callee, ...call.args.map(({ value }) => value)]) {
        const resolved = names.has(lastName(named)) ? codebase.resolve(module, named) : null;
        if (resolved?.is !== "class" || !family.includes(resolved.class)) continue;
        const made = named === call.callee ? { scope: { module }, expression: call } : undefined;
        const labels = call.args.slice(0, 1).flatMap(({ value }) => textOf(value) ?? []);
        found.push({ self: { is: "object", class: resolved.class, made }, labels });
      }
  owners.set(type, found);
  return found;
}

/** Whether an object still runs a method of its base: no override leaves out `super()`. */
export function stillRuns(type: PythonClass, { owner, function: method }: Pick<Scope, "owner" | "function">): boolean {
  return type.lineage.slice(0, owner ? type.lineage.indexOf(owner) : 0).every(({ bindings, module }) => {
    const override = method && bindings.get(method.name);
    return !override || module.source(override).includes(`.${method.name}(`);
  });
}

/** How many characters of the recorded namespaces and path an owner spells out; null if its namespace is another. */
export function resemblance(reader: UrlReader, { self, labels }: Owner, { namespaces, path }: Visit): number | null {
  const members = [...new Set(self.class.lineage.flatMap(({ bindings }) => [...bindings.keys()]))];
  const texts = (pattern: RegExp): string[] =>
    members.filter((name) => pattern.test(name)).flatMap((name) => textsOf(reader.attribute(self, name)));
  const isNamespace = (text: string): boolean => namespaces.some((actual) => mayBe(text, actual));
  const declared = texts(/^(?:url_)?namespace$/);
  if (declared.length > 0 && !declared.some(isNamespace)) return null;
  const hints = [...declared, ...labels, ...texts(/^(?:name|label|app_name|(?:url_)?(?:prefix|slug))$/)];
  const fitting = hints.filter((text) => isNamespace(text) || path.includes(`/${text.replace(/^\/|\/$/g, "")}/`));
  // The class's name only settles ties.
  const named = spelledIn(self.class, [...namespaces, path].join(" "));
  return Math.max(0, ...fitting.map(readLength)) + named / (named + 1);
}

/** The length of a class's name without its "View", if a text has all its words; else 0. */
export function spelledIn({ name }: PythonClass, text: string): number {
  const words = name.replace(/(?:API)?View(?:Set)?$/, "").match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? [];
  return words.every((word) => text.toLowerCase().includes(word.toLowerCase())) ? words.join("").length : 0;
}

function callsIn(statement: Statement): Call[] {
  const within = (expression: Expression): Call[] => [
    ...(expression.is === "call" ? [expression] : []),
    ...innerExpressions(expression).flatMap(within),
  ];
  return [...ownExpressions(statement).flatMap(within), ...innerStatements(statement).flatMap(callsIn)];
}
