import type { PythonClass } from "../../code/python-class.ts";
import { attributeOf } from "../../flow/attributes.ts";
import { callMethod, initialise, newScope } from "../../flow/callables.ts";
import { evaluate } from "../../flow/evaluate.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  argument,
  dictOf,
  type Instance,
  listOf,
  type StandIn,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { type Kind, newInstance } from "../classes.ts";
import { defaultQueryset, givenOrDefault, holdsRows } from "../querysets.ts";
import { callWithKeywords } from "./form-views.ts";

export const FORMSET: Kind = { qualified: /^django\.(?:forms|contrib)\.[\w.]*FormSet$/, usual: /Form[Ss]et$/ };
const FACTORY = /^django\.forms\.(?:\w+\.)?(model|inline)?formset_factory$/;

/** What a factory fixes for the class that it makes. */
type Options = Partial<Record<"model" | "form", Value>>;

/** The class that `modelformset_factory()` and its kin give; null for any other function. */
export function formsetFactory(run: Run, name: string, args: Arguments): Value | null {
  const match = FACTORY.exec(name);
  if (!match) return null;
  const at = ["", "model", "inline"].indexOf(match[1] ?? "");
  const options = {
    model: at > 0 ? (argument(args, at - 1, "model") ?? UNKNOWN) : UNKNOWN,
    form: argument(args, at, "form") ?? UNKNOWN,
  };
  const own = args.named.get("formset");
  return {
    is: "stand-in",
    attribute: (attribute) => (attribute === "model" || attribute === "form" ? options[attribute] : null),
    call: (rest) =>
      own?.is === "class"
        ? newFormset(run, own.class, rest, options)
        : withForms(run, givenOrDefault(run, rest.named.get("queryset"), options.model), options.form),
  };
}

export function newFormset(run: Run, type: PythonClass, args: Arguments, options = optionsOfBase(run, type)): Value {
  const formset = newInstance(type, options);
  if (type.member("__init__")) initialise(run, formset, args);
  else formsetMethod(run, formset, "__init__", args);
  return withForms(run, callMethod(run, formset, "get_queryset"), attributeOf(run, formset, "form", null), formset);
}

/** A formset's base may be a variable that holds what a factory made. */
function optionsOfBase(run: Run, type: PythonClass): Options {
  const made = type.lineage
    .flatMap(({ module, definition }) => definition.bases.map((base) => evaluate(run, newScope(module), base)))
    .find(({ is }) => is === "stand-in");
  return made ? { model: attributeOf(run, made, "model", null), form: attributeOf(run, made, "form", null) } : {};
}

export function formsetMethod(run: Run, formset: Instance, name: string, { named, written }: Arguments): Value | null {
  if (name === "__init__") {
    for (const [key, value] of named) if (/^(?:queryset|instance)$/.test(key)) formset.attributes.set(key, value);
    return UNKNOWN;
  }
  if (name !== "get_queryset") return null;
  const [queryset, model] = [formset.attributes.get("queryset"), attributeOf(run, formset, "model", null)];
  if (holdsRows(queryset)) return queryset;
  const isOwn = written?.scope.callable?.owner === formset.class;
  return model.is === "model" ? defaultQueryset(run, model.model, isOwn ? written : null) : UNKNOWN;
}

/** A formset has a form for each row. */
function withForms(run: Run, queryset: Value, formClass: Value, self?: Instance): StandIn {
  const row = itemOf(run, queryset);
  const made = run.inLoop(() => callWithKeywords(run, formClass, dictOf([["instance", row]])));
  const form: Value =
    made.is === "unknown" ? { is: "stand-in", attribute: (name) => (name === "instance" ? row : null) } : made;
  return {
    is: "stand-in",
    item: () => form,
    attribute(name, written) {
      if (name === "forms" || name === "initial_forms") return listOf(form);
      return self ? attributeOf(run, self, name, written) : name === "queryset" ? queryset : null;
    },
  };
}
