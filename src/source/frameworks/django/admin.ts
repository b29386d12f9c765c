import type { PythonClass } from "../../code/python-class.ts";
import { findAdmin } from "../../django/find-view.ts";
import type { Model } from "../../django/model.ts";
import type { Models } from "../../django/models.ts";
import { attributeOf, display, lookUpPath } from "../../flow/attributes.ts";
import { callMethod, callValue } from "../../flow/callables.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Mention, Run } from "../../flow/run.ts";
import {
  type Arguments,
  each,
  given,
  type Instance,
  isTrue,
  optionsOf,
  textIn,
  textsIn,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { type Kind, newInstance } from "../classes.ts";
import type { Page, Reading } from "../framework.ts";
import { defaultQueryset } from "../querysets.ts";
import { showChoices } from "./forms.ts";

export const ADMIN: Kind = { qualified: /^django\.contrib\.[\w.]*(?:Admin|Inline)$/, usual: /(?:Admin|Inline)$/ };

const FIELD_HOOKS = ["formfield_for_foreignkey", "formfield_for_manytomany"];

/** The list page or the change page of a model. */
export function adminPages(models: Models, { viewName, hasFetchModes }: Page): Reading[] | null {
  const [, label = "", name, page] = /(?:^|:)(\w+)_([^\W_]+)_(changelist|change|add)$/.exec(viewName) ?? [];
  const model = name ? models.labelled(label, name) : null;
  const admin = model && findAdmin(models, model);
  if (!model || !admin) return viewName.endsWith("_changelist") ? [] : null;
  return [
    (run) =>
      page === "changelist" ? showChangeList(run, admin, model, hasFetchModes) : showChangePage(run, admin, model),
  ];
}

export function adminMethod(run: Run, admin: Instance, name: string, { named, written }: Arguments): Value | null {
  const model = admin.attributes.get("model");
  if (FIELD_HOOKS.includes(name)) {
    showChoices(run, named.get("queryset") ?? UNKNOWN);
    return UNKNOWN;
  }
  if (name === "get_list_display") return attributeOf(run, admin, "list_display", null);
  if (name !== "get_queryset" || model?.is !== "model") return null;
  const namesModel = written?.scope.callable?.owner === admin.class;
  return defaultQueryset(run, model.model, namesModel ? written : null);
}

/**
 * What the admin's list page does with each row. When a column is a key, it joins every key that it can reach,
 * or, from Django 6.1, only those columns.
 */
function showChangeList(run: Run, type: PythonClass, model: Model, joinsOnlyColumns: boolean): void {
  const admin: Instance = { is: "object", class: type, attributes: new Map([["model", { is: "model", model }]]) };
  run.view = type;
  const setting = attributeOf(run, admin, "list_select_related", null);
  const keys = textsIn(attributeOf(run, admin, "list_display", null)).filter((name) =>
    /^(?:foreign-key|one-to-one)$/.test(model.fields.get(name)?.kind ?? ""),
  );
  const byItself = setting.is !== "list" && keys.length > 0;
  const listed = byItself && joinsOnlyColumns ? keys : textsIn(setting);
  const selectsAll = isTrue(setting) || (byItself && !joinsOnlyColumns);
  const queryset = each(callMethod(run, admin, "get_queryset", { is: "request" }), (rows) => {
    if (rows.is !== "rows") return UNKNOWN;
    rows.queryset.madeBy = { class: type, as: "admin" };
    // The admin leaves list_select_related alone when the queryset has a select_related() of its own.
    return rows.loading.selected.length > 0
      ? rows
      : { ...rows, loading: { ...rows.loading, selected: listed, selectsAll: selectsAll || rows.loading.selectsAll } };
  });
  const row = itemOf(run, queryset);
  const columns = optionsOf(callMethod(run, admin, "get_list_display", { is: "request" })).flatMap((option) =>
    option.is === "list" ? option.items : [],
  );
  const { owner, binding } = type.member("list_display") ?? { owner: type, binding: type.definition };
  const mention = (label: string): Mention => ({
    by: "admin",
    file: owner.module.file,
    line: owner.module.lineAt(binding.from),
    label,
  });
  run.inLoop(() => {
    for (const column of columns) {
      const name = textIn(column);
      run.mentioning(mention(`the ${name ?? "computed"} column of ${type.name}`), () => {
        if (name === null) return callValue(run, column, given(row));
        const isMethod = !model.fields.has(name) && name !== "__str__" && type.member(name);
        return display(
          run,
          isMethod
            ? callMethod(run, admin, name, row)
            : name === "__str__"
              ? row
              : lookUpPath(run, row, name.split("__")),
        );
      });
    }
    // For the default column, and for the label of each row's checkbox.
    run.mentioning(mention(`the rows of ${type.name}`), () => display(run, row));
  });
}

/** The choices that an admin class gives its form's fields. */
function showForm(run: Run, admin: Instance): void {
  const form = attributeOf(run, admin, "form", null);
  if (form.is === "class") callValue(run, form, given());
  for (const hook of FIELD_HOOKS)
    if (admin.class.member(hook)) callMethod(run, admin, hook, UNKNOWN, { is: "request" });
}

/** What the admin's change page does with its form, and with the rows of each inline. */
function showChangePage(run: Run, type: PythonClass, model: Model): void {
  showForm(run, newInstance(type, { model: { is: "model", model } }));
  const inlines = attributeOf(run, { is: "class", class: type }, "inlines", null);
  for (const inline of inlines.is === "list" ? inlines.items : [])
    if (inline.is === "class") showInline(run, inline.class);
}

function showInline(run: Run, type: PythonClass): void {
  const model = attributeOf(run, { is: "class", class: type }, "model", null);
  const inline: Instance = { is: "object", class: type, attributes: new Map([["model", model]]) };
  showForm(run, inline);
  const queryset = callMethod(run, inline, "get_queryset", { is: "request" });
  for (const rows of optionsOf(queryset)) if (rows.is === "rows") rows.queryset.madeBy = { class: type, as: "inline" };
  const row = itemOf(run, queryset);
  const { module, definition, name: label } = type;
  const mention: Mention = {
    by: "admin",
    file: module.file,
    line: module.lineAt(definition.from),
    label: `the rows of ${label}`,
  };
  run.inLoop(() =>
    run.mentioning(mention, () => {
      for (const name of textsIn(attributeOf(run, inline, "readonly_fields", null)))
        display(run, type.member(name) ? callMethod(run, inline, name, row) : lookUpPath(run, row, [name]));
      display(run, row);
    }),
  );
}
