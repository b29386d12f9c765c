import { type Expression, lastName } from "../../../python/ast.ts";
import type { PythonClass } from "../../code/python-class.ts";
import { display, memberOf } from "../../flow/attributes.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import { type Instance, optionsOf, UNKNOWN, type Value } from "../../flow/values.ts";

const CHOICE_FIELD = /^Model(?:Multiple)?ChoiceField$/;

export function isForm(type: PythonClass): boolean {
  return type.extendsExternal(/Form$/);
}

/** `form.fields["name"].queryset`. */
export function isChoicesOfField(node: Expression): boolean {
  const field = node.is === "attribute" && node.name === "queryset" ? node.object : null;
  return field?.is === "index" && lastName(field.object) === "fields";
}

/** Works out the form's fields that list a queryset, as rendering it will. */
export function showDeclaredChoices(run: Run, form: Instance): void {
  for (const owner of form.class.lineage)
    for (const name of owner.bindings.keys()) {
      const value = owner.assigned(name);
      if (value?.is === "call" && CHOICE_FIELD.test(lastName(value))) memberOf(run, form.class, name, form);
    }
}

/** A field labels each of its choices with `str()`. */
export function showChoices(run: Run, queryset: Value): Value {
  for (const rows of optionsOf(queryset)) if (rows.is === "rows") rows.queryset.choices = true;
  const row = itemOf(run, queryset);
  run.inLoop(() => display(run, row));
  return UNKNOWN;
}
