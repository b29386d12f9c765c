import { type Call, type Expression, lastName, textOf } from "../../python/ast.ts";
// What a value must be, going by what is done with it, when reading has lost track of it.
import { update } from "../../python/evaluator/containers.ts";
import type { Model } from "../django/model.ts";
import { memberOf } from "./attributes.ts";
import { callFunction } from "./callables.ts";
import { callQuerysetMethod } from "./queryset-methods.ts";
import { isFixedByView, managerOf, newRows, newSpot, relatedRows } from "./querysets.ts";
import { bind } from "./recorded-calls.ts";
import { along } from "./rows.ts";
import type { Run } from "./run.ts";
import {
  ANY_MODEL,
  type Arguments,
  anyRow,
  type Dict,
  dictOf,
  either,
  type Scope,
  UNKNOWN,
  type Value,
  type Written,
} from "./values.ts";

export const ONLY_QUERYSETS_HAVE =
  /^(?:all|filter|exclude|order_by|annotate|distinct|select_related|prefetch_related|only|defer)$/;
/** Dicts, strings and responses have these too. */
const COMMON =
  /^(?:_.*|get|save|delete|clean|data|name|title|url|path|copy|update|values|keys|count|render|serve|is_valid)$/;
const GENERIC_RECEIVER = /^(?:objects|_\w+_manager|\w*queryset|qs|model|self|cls)$/;
const MAX_DEFINITIONS = 4;

/** A relation or a method of a model that the request read; null for any other name. */
export function untypedAttribute(run: Run, name: string, written: Written | null): Value | null {
  const relations = run.recording.relationsNamed(name).slice(0, MAX_DEFINITIONS);
  if (relations.length > 0)
    return either(
      relations.map(({ owner, relation }) => {
        if (relation.toMany) return relatedRows(run, anyRow(owner), relation, written);
        run.record(anyRow(owner), "object", { relation, deferred: null });
        return relation.target ? along(anyRow(owner), relation, false) : UNKNOWN;
      }),
    );
  // `Book = loader.book_model()` keeps the model's own name.
  const receiver = written?.node.is === "attribute" ? written.node.object : null;
  const named = receiver?.is === "name" && run.recording.queriedModels.find((model) => model.name === receiver.name);
  if (named) return managerOf(run, named, name, written);
  if (COMMON.test(name)) return null;
  const owners = run.recording.modelsWithMethod(name);
  const members = (model: Model): Value[] =>
    [(model.class && memberOf(run, model.class, name, anyRow(model))) ?? []].flat();
  return owners.length > 0 && owners.length <= MAX_DEFINITIONS ? either(owners.flatMap(members)) : null;
}

/** The row that a middleware put on the request, named after its model. */
export function rowOnRequest(run: Run, name: string): Value {
  const model =
    name === "user"
      ? run.models.userModel()
      : run.recording.queriedModels.find((queried) => queried.name.toLowerCase() === name.replaceAll("_", ""));
  return model ? anyRow(model) : UNKNOWN;
}

/** A method of an unknown object: one that only querysets have, or, in a wide reading, the project's of that name. */
export function untypedCall(run: Run, name: string, args: Arguments): Value | null {
  const { written } = args;
  if (written?.node.callee.is === "attribute" && ONLY_QUERYSETS_HAVE.test(name)) {
    const node = written.node.callee.object;
    const spot = {
      ...newSpot(run, { scope: written.scope, node }, null),
      namesModel: isOfOneModel(run, written.scope, node),
    };
    return callQuerysetMethod(run, newRows(run, ANY_MODEL, run.newSource(ANY_MODEL, { spots: [spot] })), name, args);
  }
  if (!run.wide || !written || COMMON.test(name) || run.codebase.filesDefining(name).length > MAX_DEFINITIONS)
    return null;
  const methods = run.codebase.definitionsNamed(name).filter(({ owner }) => owner !== null);
  if (methods.length === 0) return null;
  return either(
    methods.map(({ module, definition, owner }) => callFunction(run, bind(run, module, definition, owner), args)),
  );
}

/** `context["rows"] = rows` shows that the variable holds a dict. True if it was not known before. */
export function storeInUntyped({ scope, node }: Written, value: Value): boolean {
  const key = node.is === "index" ? textOf(node.index) : null;
  const dict = node.is === "index" && key !== null ? asDict(scope, node.object) : null;
  dict?.entries.set(key ?? "", value);
  return dict !== null;
}

/** The same for `context.update(...)`. With keywords alone, it could be a queryset's. */
export function updateUntyped({ scope, node: { callee } }: Written<Call>, args: Arguments): boolean {
  const isUpdate = callee.is === "attribute" && callee.name === "update" && args.positional[0]?.is === "dict";
  const dict = isUpdate ? asDict(scope, callee.object) : null;
  if (dict) update(dict, args);
  return dict !== null;
}

function asDict({ variables }: Scope, node: Expression): Dict | null {
  const held = node.is === "name" ? variables.get(node.name) : undefined;
  if (node.is !== "name" || held?.is !== "unknown") return null;
  const dict = { ...dictOf(), rest: [UNKNOWN] };
  variables.set(node.name, dict);
  return dict;
}

function isOfOneModel(run: Run, scope: Scope, receiver: Expression): boolean {
  const isNamed = receiver.is === "attribute" && !GENERIC_RECEIVER.test(lastName(receiver));
  return isNamed || isFixedByView(run, scope, receiver);
}
