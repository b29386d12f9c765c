import { keyword, textOf } from "../../../python/ast.ts";
import type { PythonClass } from "../../code/python-class.ts";
import type { Model } from "../../django/model.ts";
import { lookUpPath } from "../../flow/attributes.ts";
import { callMethod, callValue, newScope } from "../../flow/callables.ts";
import type { Run } from "../../flow/run.ts";
import { each, given, optionsOf, UNKNOWN, type Value } from "../../flow/values.ts";
import { classesInType, declarations, inherits, type Kind, metaValue, packageNames } from "../classes.ts";
import type { Framework } from "../framework.ts";
import { graphqlPages, INFO, type Resolved, resolverAt } from "../graphql/execute.ts";
import { givenOrDefault } from "../querysets.ts";

const MODEL_TYPE: Kind = { qualified: /^graphene_django\.(?:types\.)?DjangoObjectType$/, usual: /DjangoObjectType$/ };
const SCHEMA = /^graphene\.(?:types\.)?(?:schema\.)?Schema$/;
/** These fall back on the model's manager, and pass the rows through the type's `get_queryset()`. */
const MODEL_FIELD = /Django(?:List|(?:Filter)?Connection)Field$/;

export const graphene: Framework = {
  name: "graphene-django",
  reads: "The resolvers, types and `get_queryset()` methods behind the fields that the recorded query selects",

  pages: ({ codebase }, page) => graphqlPages(codebase, page, { schema: SCHEMA, resolve }),
};

function resolve(run: Run, type: PythonClass, name: string, parent: Value): Resolved {
  const field = declarations(type).get(name);
  if (!field) return madeUpField(run, resolverResult(run, type, name, parent) ?? lookUpPath(run, parent, [name]));
  const { owner, call } = field;
  // `CreateBook.Field()`
  const [mutation] = call.callee.is === "attribute" ? classesInType(run, owner.module, call.callee.object) : [];
  if (mutation?.member("mutate")) return { value: callOn(run, mutation, "mutate", parent), types: [mutation] };

  const types = classesInType(run, owner.module, call).map((declared) => nodeOf(run, declared));
  const resolver = keyword(call, "resolver");
  const own = resolver
    ? callValue(run, resolverAt(run, newScope(owner.module, { class: owner }), resolver), given(parent, INFO))
    : resolverResult(run, type, name, parent);
  const value = own ?? lookUpPath(run, parent, [textOf(keyword(call, "source")) ?? name]);
  const kind = packageNames(run, owner.module, call).find((base) => MODEL_FIELD.test(base));
  const [listed] = types;
  if (!kind || !listed) return { value, types };
  const isNone = !own && parent.is === "unknown";
  const rows = isNone ? givenOrDefault(run, undefined, metaValue(run, listed, "model")) : value;
  return { value: throughType(run, listed, rows, kind.includes("Filter")), types };
}

function resolverResult(run: Run, type: PythonClass, name: string, parent: Value): Value | null {
  return type.member(`resolve_${name}`) && callOn(run, type, `resolve_${name}`, parent);
}

/** Resolvers are called on the class, with the parent in the place of `self`. */
function callOn(run: Run, type: PythonClass, method: string, first: Value): Value {
  return callMethod(run, { is: "class", class: type }, method, first, INFO);
}

/** A relation that a DjangoObjectType takes from its model has the type of the related model. */
function madeUpField(run: Run, value: Value): Resolved {
  const related = optionsOf(value).find((option) => option.is === "row" || option.is === "rows");
  const type = related && typeOfModel(run, related.model);
  if (!type) return { value, types: [] };
  const meta = (option: string): boolean => type.member("Meta")?.owner.inner("Meta")?.member(option) != null;
  const isFiltered =
    (meta("interfaces") || meta("use_connection")) && (meta("filter_fields") || meta("filterset_class"));
  return { value: throughType(run, type, value, isFiltered), types: [type] };
}

function throughType(run: Run, type: PythonClass, value: Value, isFiltered: boolean): Value {
  return each(value, (rows) => {
    if (rows.is !== "rows") return rows;
    const own = type.member("get_queryset") ? callOn(run, type, "get_queryset", rows) : rows;
    // A FilterSet copies the queryset, and the copy does not read what was prefetched.
    return isFiltered && rows.link ? callMethod(run, own, "filter") : own;
  });
}

/** The type that a Relay connection lists; any other type as it is. */
function nodeOf(run: Run, type: PythonClass): PythonClass {
  const node = type.member("Meta") ? metaValue(run, type, "node") : UNKNOWN;
  return node.is === "class" ? node.class : type;
}

function typeOfModel(run: Run, model: Model): PythonClass | undefined {
  const { codebase } = run;
  return codebase
    .modulesWith(/./, new RegExp(`\\bmodel *= *[\\w.]*\\b${model.name}\\b`))
    .flatMap((module) => codebase.classesIn(module))
    .findLast((type) => {
      const declared = inherits(type, MODEL_TYPE) ? metaValue(run, type, "model") : UNKNOWN;
      return declared.is === "model" && declared.model === model;
    });
}
