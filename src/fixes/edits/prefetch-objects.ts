import type { Statement } from "../../python/ast.ts";
import type { Module } from "../../source/code/module.ts";
import { longest } from "./chain.ts";
import { type Edit, insertLinesAbove, quoted, startOfComments, startsItsLine } from "./edit.ts";
import { editImports } from "./imports.ts";

/**
 * Prefetches for rows that are already fetched. `rows` is code for a list or a queryset, which the call evaluates.
 * A string is the reason why that cannot be done.
 */
export function editPrefetchObjects(
  module: Module,
  before: Statement,
  rows: string,
  lookups: string[],
): Edit[] | string {
  if (!startsItsLine(module, before.from))
    return `${module.file}:${module.lineAt(before.from)} has more than one statement`;
  const imports = editImports(module, "django.db.models", ["prefetch_related_objects"], before.from);
  if (typeof imports === "string") return imports;
  const call = `prefetch_related_objects(${[rows, ...quoted(module, longest(lookups))].join(", ")})`;
  return [...imports, insertLinesAbove(module, startOfComments(module, before), [module.indentAt(before.from) + call])];
}
