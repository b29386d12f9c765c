import { type Expression, lastName } from "../../../python/ast.ts";
import type { PythonClass } from "../../code/python-class.ts";
import type { Field } from "../../django/model.ts";
import { display, memberOf } from "../../flow/attributes.ts";
import { callMethod, initialise } from "../../flow/callables.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  argument,
  dictOf,
  type Instance,
  optionsOf,
  type StandIn,
  textIn,
  textsIn,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { declarations, isNamed, type Kind, mentionOfField, metaValue, newInstance, packageNames } from "../classes.ts";
import { defaultQueryset } from "../querysets.ts";

export const FORM: Kind = { qualified: /^django\.(?:forms|contrib)\.[\w.]*Form$/, usual: /Form$/ };
export const CHOICE_FIELD: Kind = {
  qualified: /^django\.forms\.(?:models\.)?Model(?:Multiple)?ChoiceField$/,
  usual: /Model(?:Multiple)?ChoiceField$/,
};

/** `form.fields["name"].queryset`, or the same of a FilterSet's `filters`. */
export function isChoicesOfField(node: Expression): boolean {
  const field = node.is === "attribute" && node.name === "queryset" ? node.object : null;
  return field?.is === "index" && /^(?:fields|filters)$/.test(lastName(field.object));
}

/** Makes a form, and works out the fields that list a queryset, as rendering it will. */
export function newForm(run: Run, type: PythonClass, args: Arguments): Instance {
  const fields = dictOf();
  const form = newInstance(type, { fields });
  if (!type.member("__init__")) initForm(form, args);
  for (const [name, { owner, call }] of declarations(type))
    if (packageNames(run, owner.module, call).some((base) => isNamed(base, CHOICE_FIELD)))
      fields.entries.set(name, memberOf(run, type, name, form) ?? UNKNOWN);
  const source = type.lineage.map(({ module, definition }) => module.source(definition)).join("\n");
  for (const field of relationsInForm(run, type)) {
    const target = run.models.targetOf(field);
    if (!target) continue;
    fields.entries.set(field.name, {
      is: "stand-in",
      attribute: (name, written) => (name === "queryset" ? defaultQueryset(run, target, written) : null),
    });
    // The default choices of a field that the form goes on to set up are seldom the ones that are listed.
    if (!new RegExp(`\\[["']${field.name}["']\\](?:\\.queryset|\\.choices)? *=[^=]`).test(source))
      run.mentioning(mentionOfField(type, field.name), () => showChoices(run, defaultQueryset(run, target)));
  }
  return type.member("__init__") ? initialise(run, form, args) : form;
}

/** The `__init__` of Django's forms. */
export function initForm(form: Instance, { named }: Arguments): Value {
  const instance = named.get("instance");
  if (instance) form.attributes.set("instance", instance);
  return UNKNOWN;
}

/** The relations for which a ModelForm makes up a field. */
function relationsInForm(run: Run, type: PythonClass): Field[] {
  const model = metaValue(run, type, "model");
  if (model.is !== "model") return [];
  const [listed, excluded] = [metaValue(run, type, "fields"), metaValue(run, type, "exclude")];
  const isListed = (name: string): boolean =>
    listed.is === "list" ? textsIn(listed).includes(name) : textIn(listed) === "__all__" || excluded.is === "list";
  return [...model.model.fields.values()].filter(
    ({ name, kind }) =>
      /^(?:foreign-key|one-to-one|many-to-many)$/.test(kind) &&
      isListed(name) &&
      !textsIn(excluded).includes(name) &&
      !type.member(name),
  );
}

/** A `ModelChoiceField`. `self` is the instance, where its class is the project's. */
export function newChoiceField(run: Run, args: Arguments, self?: Instance): StandIn {
  const queryset = argument(args, 0, "queryset") ?? UNKNOWN;
  self?.attributes.set("queryset", queryset);
  showChoices(run, queryset, self);
  return { is: "stand-in", attribute: (name) => (name === "queryset" ? queryset : null) };
}

/** A field labels each of its choices with `str()`, unless it has a `label_from_instance()` of its own. */
export function showChoices(run: Run, queryset: Value, field: Value = UNKNOWN): void {
  for (const rows of optionsOf(queryset)) if (rows.is === "rows") rows.queryset.choices = true;
  const row = itemOf(run, queryset);
  const labelsItself = field.is === "object" && field.class.member("label_from_instance");
  run.inLoop(() => (labelsItself ? callMethod(run, field, "label_from_instance", row) : display(run, row)));
}
