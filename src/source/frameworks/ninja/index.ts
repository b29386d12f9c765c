import { keyword, lastName } from "../../../python/ast.ts";
import { callFunction, toCallable } from "../../flow/callables.ts";
import { each, given, REQUEST, UNKNOWN } from "../../flow/values.ts";
import { classesInType } from "../classes.ts";
import type { Framework } from "../framework.ts";
import { isSchema, validate } from "./schemas.ts";

const OPERATION = /^(?:get|post|put|patch|delete|api_operation)$/;

export const ninja: Framework = {
  name: "django-ninja",
  reads: "Operations, and their response schemas with nested schemas, aliases and resolvers",

  enterView(run, { view }) {
    if (view.is !== "function") return false;
    const [response] = view.definition.decorators.flatMap(
      (mark) => (mark.is === "call" && OPERATION.test(lastName(mark)) && keyword(mark, "response")) || [],
    );
    // A dict has a schema for each status.
    const types = response?.is === "dict" ? response.entries.map(({ value }) => value) : [response];
    const schemas = types.flatMap((type) => classesInType(run, view.module, type)).filter(isSchema);
    if (schemas.length === 0) return false;
    const body = each(callFunction(run, toCallable(view.module, view.definition), given(REQUEST)), (result) =>
      result.is === "list" && result.fixed && result.items.length === 2 && result.items[0]?.is !== "row"
        ? (result.items[1] ?? UNKNOWN)
        : result,
    );
    for (const schema of schemas) validate(run, schema, body);
    return true;
  },

  callExternal: (_run, name, { positional }) =>
    /^ninja\.(?:\w+\.)?Status$/.test(name) ? (positional[1] ?? null) : null,
};
