import { argumentOf, keyword } from "../../../python/ast.ts";
import { attributeOf, display, lookUpPath } from "../../flow/attributes.ts";
import { callMethod, callValue, newScope } from "../../flow/callables.ts";
import { staticValue } from "../../flow/evaluate.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import { dictOf, given, type Instance, optionsOf, textIn, textsIn, UNKNOWN, type Value } from "../../flow/values.ts";
import { type Declaration, declarations, mentionOfField, metaValue, newInstance, packageNames } from "../classes.ts";
import { renderTemplate, renderText } from "../django/templates.ts";
import { holdsRows } from "../querysets.ts";

/** What drawing one row of a table reads. */
export function showCells(run: Run, table: Instance, record: Value): void {
  const type = table.class;
  const columns = new Map<string, Declaration | null>(listedColumns(run, table).map((name) => [name, null]));
  for (const [name, column] of declarations(type))
    if (packageNames(run, column.owner.module, column.call).some((kind) => kind.endsWith("Column")))
      columns.set(name, column);
  for (const name of textsIn(metaValue(run, type, "exclude"))) columns.delete(name);
  for (const [name, column] of columns)
    run.mentioning({ ...mentionOfField(type, name), label: `the ${name} column of ${type.name}` }, () =>
      showCell(run, table, name, column, record),
    );
}

function listedColumns(run: Run, { class: type }: Instance): string[] {
  const [fields, model] = [metaValue(run, type, "fields"), metaValue(run, type, "model")];
  if (fields.is === "list" || model.is !== "model") return textsIn(fields);
  return [...model.model.fields.values()].flatMap(({ name, column }) => (column ? [name] : []));
}

function showCell(run: Run, table: Instance, name: string, column: Declaration | null, record: Value): void {
  const option = (key: string, position?: number): Value => {
    const node =
      column && (position === undefined ? keyword(column.call, key) : argumentOf(column.call, position, key));
    return column && node ? staticValue(run, newScope(column.owner.module, { class: column.owner }), node) : UNKNOWN;
  };
  const value = lookUpPath(run, record, (textIn(option("accessor")) ?? name).split(/__|\./));
  const offered = new Map([
    ["value", value],
    ["record", record],
    ["table", table],
  ]);
  // Each callback is given those of the arguments that it names.
  const callBack = (callee: Value): Value => callValue(run, callee, { ...given(), named: offered });
  const link = option("linkify");
  if (link.is === "function") callBack(link);
  const found = column && run.codebase.resolve(column.owner.module, column.call.callee);
  const own = found?.is === "class" ? newInstance(found.class) : null;
  const isTemplate =
    column && packageNames(run, column.owner.module, column.call).some((kind) => kind.endsWith("TemplateColumn"));

  if (table.class.member(`render_${name}`)) display(run, callBack(attributeOf(run, table, `render_${name}`, null)));
  else if (own?.class.member("render")) display(run, callBack(attributeOf(run, own, "render", null)));
  else if (isTemplate) {
    renderText(run, textIn(option("template_code", 0)) ?? "", offered);
    renderTemplate(run, option("template_name", 1), dictOf(offered));
  } else if (holdsRows(value)) showMany(run, value, option("filter"), option("transform"));
  else display(run, value);
}

/** A `ManyToManyColumn`. */
function showMany(run: Run, manager: Value, filter: Value, transform: Value): void {
  const rows = filter.is === "function" ? callValue(run, filter, given(manager)) : callMethod(run, manager, "all");
  for (const item of optionsOf(itemOf(run, rows)))
    run.inLoop(() => display(run, transform.is === "function" ? callValue(run, transform, given(item)) : item));
}
