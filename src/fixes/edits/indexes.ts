import { groupBy } from "../../common/collections.ts";
import { isConstant } from "../../python/ast.ts";
import type { PythonClass } from "../../source/code/python-class.ts";
import { type Model, metaOption } from "../../source/django/model.ts";
import { appendItems, type Edit, indentStep, insertLines, quoteOf, startsItsLine } from "./edit.ts";
import { editImports } from "./imports.ts";

/** Adds entries to a model's `Meta.indexes`, and Meta itself if need be. A string is the reason why that cannot be done. */
export function editIndexes(model: Model, declarations: string[], imports: string[]): Edit[] | string {
  const own = model.class;
  if (!own) return `${model.name} is not in the project`;
  const { module, definition } = own;
  if (isConstant(metaOption(model, "managed"), "False"))
    return `${model.name} is not managed, so no migration would create the index`;
  if (!/^from django\.(?:contrib\.gis\.)?db import [^\n]*\bmodels\b(?! as)/m.test(module.text))
    return `${module.file} does not import django.db.models as models`;
  const entries = declarations.map((entry) =>
    quoteOf(module) === "'" && !entry.includes("'") ? entry.replaceAll('"', "'") : entry,
  );
  const body = indexEdits(own, entries);
  if (typeof body === "string") return body;
  const edits: Edit[] = [];
  const wanted = imports.map((line) => line.replace("from ", "").split(" import "));
  for (const [source = "", lines] of groupBy(wanted.sort(), ([source]) => source)) {
    const names = lines.flatMap(([, listed = ""]) => listed.split(", "));
    const added = editImports(module, source, names, definition.from);
    if (typeof added === "string") return added;
    edits.push(...added);
  }
  return [...edits, ...body];
}

function indexEdits(own: PythonClass, entries: string[]): Edit[] | string {
  const { module, definition, name } = own;
  const meta = own.inner("Meta");
  const listed = meta?.assigned("indexes");
  if (listed)
    return listed.is === "sequence" && /^[[(]/.test(module.source(listed))
      ? appendItems(module, listed, listed.items, entries)
      : `Meta.indexes of ${name} is not a plain list`;

  const inherited = own.lineage.slice(1).flatMap((base) => base.inner("Meta") ?? []);
  if (meta?.member("indexes")) return `${name} inherits Meta.indexes`;
  // A new Meta would hide what the class takes from its bases' Meta.
  const hides =
    inherited.some(({ bindings }) => [...bindings.keys()].some((option) => option !== "abstract")) ||
    own.extendsExternal(/(?<!\.|^)Model$|User$/);
  if (!meta && hides) return `${name} inherits its Meta, which a new one would replace`;

  const anchor = (meta?.definition ?? definition).body.findLast((statement) => statement.is === "assignment");
  if (!anchor || !startsItsLine(module, anchor.from)) return `${name} has no line to put the index beside`;
  const indent = module.indentAt(anchor.from);
  const step = indentStep(module, indent, meta?.definition.from ?? definition.from);
  const list = (margin: string): string[] => [
    `${margin}indexes = [`,
    ...entries.map((entry) => `${margin}${step}${entry},`),
    `${margin}]`,
  ];
  return [insertLines(module, anchor.to, meta ? list(indent) : ["", `${indent}class Meta:`, ...list(indent + step)])];
}
