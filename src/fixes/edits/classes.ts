import type { PythonClass } from "../../source/code/python-class.ts";
import { defaultManager, metaOption } from "../../source/django/model.ts";
import type { Queryset } from "../../source/flow/values.ts";
import { addLookups, type Lookups, longest, spellCalls } from "./chain.ts";
import { type Edit, insertLines, quoted, startsItsLine } from "./edit.ts";

/** Gives a generic view that only names its `model` a `queryset`. A string is the reason why that cannot be done. */
export function editView(view: PythonClass, queryset: Queryset, lookups: Lookups): Edit[] | string {
  const { module } = view;
  const named = view.bindings.get("model");
  if (named?.is !== "assignment" || !startsItsLine(module, named.from))
    return `${view.name} takes its model from another class`;
  if (metaOption(queryset.model, "default_manager_name"))
    return `${queryset.model.name} names its default manager in Meta`;
  const chain = `${module.source(named.value)}.${defaultManager(queryset.model)}${spellCalls(module, lookups).join("")}`;
  return [insertLines(module, named.to, [`${module.indentAt(named.from)}queryset = ${chain}`])];
}

/** `alsoShown` are the relations that the admin joins by itself, and stops joining once any is listed. */
export function editAdmin(admin: PythonClass, lookups: string[], alsoShown: string[]): Edit[] | string {
  const { module, name, definition } = admin;
  const listed = admin.member("list_select_related");
  if (admin.member("get_list_select_related") || (listed && listed.owner !== admin))
    return `${name} gets list_select_related from elsewhere`;
  const registrations = definition.decorators.flatMap((mark) =>
    mark.is === "call" ? mark.args.filter((argument) => !argument.name) : [],
  );
  const byCall = module.text.match(new RegExp(`register\\((?:[^()]*,\\s*)${name}\\s*,?\\s*\\)`, "g")) ?? [];
  if (registrations.length + byCall.length > 1 || byCall.some((call) => call.includes("[")))
    return `${name} is registered for several models`;

  const current = admin.assigned("list_select_related");
  const bracketed = current?.is === "sequence" && /^[[(]/.test(module.source(current));
  if (current?.is === "sequence" && bracketed)
    return addLookups(module, current, current.items, current.items.length > 0 ? lookups : [...lookups, ...alsoShown]);
  if (current && current.is !== "constant") return `list_select_related of ${name} is not a plain list`;

  const columns =
    admin.bindings.get("list_display") ?? definition.body.find((statement) => statement.is === "assignment");
  const names = quoted(module, longest([...alsoShown, ...lookups]));
  const asTuple = columns?.is === "assignment" && module.source(columns.value).startsWith("(");
  const text = asTuple ? `(${names.join(", ")}${names.length === 1 ? "," : ""})` : `[${names.join(", ")}]`;
  if (current) return [{ module, from: current.from, to: current.to, text }];
  if (columns?.is !== "assignment" || !startsItsLine(module, columns.from))
    return `${name} has no attribute to put list_select_related beside`;
  return [insertLines(module, columns.to, [`${module.indentAt(columns.from)}list_select_related = ${text}`])];
}
