import { argumentOf, type Call, type Expression, flatten } from "../../../python/ast.ts";
import type { Codebase } from "../../code/codebase.ts";
import type { Module } from "../../code/module.ts";
import type { PythonClass } from "../../code/python-class.ts";
import { lookUpPath } from "../../flow/attributes.ts";
import { evaluate } from "../../flow/evaluate.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import { optionsOf, type Scope, UNKNOWN, type Value } from "../../flow/values.ts";
import { classesInType, mentionOfField } from "../classes.ts";
import type { Page, Reading } from "../framework.ts";
import { operationIn, type Selection } from "./document.ts";

/** How one GraphQL package declares its types and finds a field's value. */
export interface Dialect {
  /** The qualified name of its `Schema`. */
  schema: RegExp;
  /** A field of a type, by its name in Python. `parent` is unknown for the root. */
  resolve(run: Run, type: PythonClass, name: string, parent: Value): Resolved;
  /** Called once the request is read, with the `Schema(...)` call as it is written. */
  finish?(run: Run, schema: string): void;
}

export interface Resolved {
  value: Value;
  /** What it may be: several for a union. */
  types: PythonClass[];
}

/** These wrap the rows of a Relay connection or of a page. */
const ENVELOPE = /^(?:edges|node|results)$/;
/** Silk masks the whole of a query that holds a word such as "key" or "api". */
const MASKED_QUERY = /"query": ?"\*+"/;
/** What resolvers are given as `info`. */
export const INFO: Value = { is: "stand-in", attribute: (name) => (name === "context" ? { is: "request" } : null) };

/** The recorded operation says which fields were resolved. Where it was not kept, each root field may have been. */
export function graphqlPages(codebase: Codebase, page: Page, dialect: Dialect): Reading[] | null {
  const operation = operationIn(page.body);
  if (!operation && !/graphql/i.test(`${page.viewName} ${page.path}`) && !MASKED_QUERY.test(page.body ?? ""))
    return null;
  const readings = schemasIn(codebase, dialect).map(
    ({ module, call }): Reading =>
      (run) => {
        const kind = operation?.kind ?? "query";
        for (const root of rootTypes(run, module, call, kind)) {
          run.view = root;
          select(run, dialect, UNKNOWN, [root], operation?.selections ?? everyField(root));
        }
        dialect.finish?.(run, module.source(call));
      },
  );
  return readings.length > 0 ? readings : null;
}

/** The function in a field's `resolver=`, which counts as one call of it. */
export function resolverAt(run: Run, scope: Scope, node: Expression): Value {
  const resolver = evaluate(run, scope, node);
  if (resolver.is === "function") run.callers.set(resolver.name, new Set(run.callers.get(resolver.name)).add(node));
  return resolver;
}

function schemasIn(codebase: Codebase, dialect: Dialect): { module: Module; call: Call }[] {
  return codebase.modulesWith(/./, /\bSchema\(/).flatMap((module) =>
    flatten(module.body).flatMap((statement) => {
      const call = statement.is === "assignment" && statement.value.is === "call" ? statement.value : null;
      const callee = call && codebase.resolve(module, call.callee);
      return call && callee?.is === "external" && dialect.schema.test(callee.name) ? [{ module, call }] : [];
    }),
  );
}

function rootTypes(run: Run, module: Module, schema: Call, kind: "query" | "mutation"): PythonClass[] {
  const node = argumentOf(schema, kind === "query" ? 0 : 1, kind);
  const found = node && run.codebase.resolve(module, node);
  const made = found?.is === "variable" ? found.assignment.value : null;
  // Such as `merge_types("Query", (Books, Authors))`.
  if (found?.is === "variable" && made?.is === "call") return classesInType(run, found.module, made.args[1]?.value);
  return classesInType(run, module, node);
}

function everyField(root: PythonClass): Selection[] {
  const names = root.lineage.flatMap(({ bindings }) => [...bindings.keys()]);
  return names.filter((name) => !/^(?:resolve)?_/.test(name)).map((name) => ({ name, selections: [] }));
}

function select(run: Run, dialect: Dialect, parent: Value, types: PythonClass[], selections: Selection[]): void {
  for (const { name: asked, selections: inner } of selections) {
    run.step();
    const name = asked.replace(/(?<=[a-z\d])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    if (name.startsWith("__")) continue;
    if (types.length === 0) complete(run, dialect, { value: lookUpPath(run, parent, [name]), types }, inner);
    for (const type of types)
      run.mentioning(mentionOfField(type, name), () => {
        complete(run, dialect, dialect.resolve(run, type, name, parent), inner);
      });
  }
}

function complete(run: Run, dialect: Dialect, { value, types }: Resolved, selections: Selection[]): void {
  for (const option of optionsOf(value)) {
    if (option.is === "rows" || option.is === "list") {
      const item = itemOf(run, option);
      run.inLoop(() => select(run, dialect, item, types, unwrapped(selections, item)));
    } else if (option.is !== "constant") select(run, dialect, option, types, selections);
  }
}

function unwrapped(selections: Selection[], item: Value): Selection[] {
  const isField = (name: string): boolean =>
    optionsOf(item).some((row) => row.is === "row" && row.model.fields.has(name));
  return selections.flatMap((selection) =>
    ENVELOPE.test(selection.name) && !isField(selection.name) ? unwrapped(selection.selections, item) : [selection],
  );
}
