import { argumentOf, type Expression, keyword, textOf } from "../../../python/ast.ts";
import type { PythonClass } from "../../code/python-class.ts";
import { attributeOf, lookUpPath } from "../../flow/attributes.ts";
import { callMethod, callValue, newScope } from "../../flow/callables.ts";
import { evaluate } from "../../flow/evaluate.ts";
import type { Run } from "../../flow/run.ts";
import { type Callable, each, given, UNKNOWN, type Value } from "../../flow/values.ts";
import { annotations, classesInType, declarations, packageNames } from "../classes.ts";
import type { Framework } from "../framework.ts";
import { graphqlPages, INFO, type Resolved, resolverAt } from "../graphql/execute.ts";
import { givenOrDefault } from "../querysets.ts";

const SCHEMA = /^strawberry\.(?:\w+\.)*Schema$/;
const OF_DJANGO = /^strawberry(?:_django|\.django)\./;
const OPTIMIZER = "DjangoOptimizerExtension";

export const strawberry: Framework = {
  name: "strawberry-graphql-django",
  reads: "The resolvers, types and `get_queryset()` methods behind the fields that the recorded query selects",

  pages: ({ codebase }, page) => graphqlPages(codebase, page, { schema: SCHEMA, resolve, finish }),
};

/** The optimizer adds an `only()` and lookups of its own, which ours could clash with. */
function finish(run: Run, schema: string): void {
  if (schema.includes(OPTIMIZER)) for (const { unread } of run.querysets) unread.push(OPTIMIZER);
}

function resolve(run: Run, type: PythonClass, name: string, parent: Value): Resolved {
  const member = type.member(name);
  if (member?.binding.is === "function") {
    const value = callResolver(run, attributeOf(run, { is: "class", class: type }, name, null), parent);
    return { value, types: classesInType(run, member.owner.module, member.binding.returns) };
  }
  const annotated = annotations(type).get(name);
  const types = annotated ? classesInType(run, annotated.owner.module, annotated.annotation) : [];
  const field = declarations(type).get(name);
  const resolver = field && argumentOf(field.call, 0, "resolver");
  if (field && resolver) {
    const scope = newScope(field.owner.module, { class: field.owner });
    const value = callResolver(run, resolverAt(run, scope, resolver), parent);
    return { value, types: annotated ? types : returnedBy(run, field.owner, resolver) };
  }

  const [listed] = types;
  const isRoot = parent.is === "unknown" && field && isOfDjango(run, field.owner, field.call);
  const path = (field && textOf(keyword(field.call, "field_name"))) ?? name;
  const value =
    isRoot && listed ? givenOrDefault(run, undefined, modelOf(run, listed)) : lookUpPath(run, parent, path.split("__"));
  const throughType = (rows: Value): Value =>
    rows.is === "rows" && listed?.member("get_queryset")
      ? callMethod(run, { is: "class", class: listed }, "get_queryset", rows, INFO)
      : rows;
  return { value: each(value, throughType), types };
}

/** A resolver is given the parent and the info by the names of its parameters. */
function callResolver(run: Run, resolver: Value, parent: Value): Value {
  if (resolver.is !== "function") return UNKNOWN;
  const offered = ({ name }: Callable["parameters"][number]): [string, Value][] =>
    /^(?:self|root|parent)$/.test(name) ? [[name, parent]] : name === "info" ? [[name, INFO]] : [];
  return callValue(run, resolver, { ...given(), named: new Map(resolver.parameters.flatMap(offered)) });
}

function returnedBy(run: Run, { module }: PythonClass, resolver: Expression): PythonClass[] {
  const found = run.codebase.resolve(module, resolver);
  return found?.is === "function" ? classesInType(run, found.module, found.definition.returns) : [];
}

function isOfDjango(run: Run, { module }: PythonClass, node: Expression): boolean {
  return packageNames(run, module, node).some((name) => OF_DJANGO.test(name));
}

/** From `@strawberry_django.type(Book)`. */
function modelOf(run: Run, type: PythonClass): Value {
  const mark = type.definition.decorators.find((decorator) => isOfDjango(run, type, decorator));
  const model = mark?.is === "call" ? argumentOf(mark, 0, "model") : null;
  return model ? evaluate(run, newScope(type.module), model) : UNKNOWN;
}
