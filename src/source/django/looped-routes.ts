import { type Call, type Expression, flatten } from "../../python/ast.ts";
import type { Codebase } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";

/** A call, and the module in which the names of its arguments are written. */
export interface Route {
  module: Module;
  call: Call;
}

/** The calls of `for prefix, viewset in ROUTES: router.register(prefix, viewset)`, one for each row of the table. */
export function loopedRoutes(codebase: Codebase, urls: Module): Route[] {
  return flatten(urls.body).flatMap((loop) => {
    if (loop.is !== "for" || loop.target.is !== "sequence") return [];
    const names = loop.target.items.map((item) => (item.is === "name" ? item.name : null));
    const named = codebase.resolve(urls, loop.source);
    const [module, table] = named?.is === "variable" ? [named.module, named.assignment.value] : [urls, loop.source];
    const rows = table.is === "sequence" ? table.items : [];
    const calls = flatten(loop.body).flatMap((statement) =>
      statement.is === "expression" && statement.value.is === "call" ? [statement.value] : [],
    );
    return rows.flatMap((row) =>
      row.is === "sequence" && row.items.length === names.length
        ? calls.map((call) => ({ module, call: filledIn(call, names, row.items) }))
        : [],
    );
  });
}

function filledIn(call: Call, names: (string | null)[], values: Expression[]): Call {
  const fill = (value: Expression): Expression => (value.is === "name" && values[names.indexOf(value.name)]) || value;
  return { ...call, args: call.args.map((argument) => ({ ...argument, value: fill(argument.value) })) };
}
