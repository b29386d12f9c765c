import type { PythonClass } from "../../code/python-class.ts";
import { attributeOf } from "../../flow/attributes.ts";
import { callMethod, callValue } from "../../flow/callables.ts";
import { addEntry } from "../../flow/evaluate.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  argument,
  dictOf,
  each,
  given,
  type Instance,
  optionsOf,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { inherits, type Kind } from "../classes.ts";

const FORM_VIEW: Kind = {
  qualified: /^django\.(?:views\.generic\.(?:edit\.)?(?:\w*(?:Form|Create|Update)View|\w*FormMixin))$/,
  usual: /(?:Form|Create|Update)\w*View$|FormMixin$/,
};

export function hasForm(view: PythonClass): boolean {
  return inherits(view, FORM_VIEW);
}

/** What a view with a form inherits; null for any other method. */
export function formViewMethod(run: Run, view: Instance, name: string, args: Arguments): Value | null {
  if (!hasForm(view.class)) return null;
  const call = (method: string, ...values: Value[]): Value => callMethod(run, view, method, ...values);
  switch (name) {
    case "get_form_class":
      return attributeOf(run, view, "form_class", null);
    case "get_form_kwargs": {
      const object = view.attributes.get("object");
      return dictOf(object ? [["instance", object]] : []);
    }
    case "get_form": {
      const passed = argument(args, 0, "form_class") ?? UNKNOWN;
      const type = optionsOf(passed).some(isCallable) ? passed : call("get_form_class");
      return callWithKeywords(run, type, call("get_form_kwargs"));
    }
    case "post": {
      const form = call("get_form");
      call("form_valid", form);
      return call("form_invalid", form);
    }
    case "form_invalid": {
      const named = new Map([["form", argument(args, 0, "form") ?? UNKNOWN]]);
      const context = callValue(run, attributeOf(run, view, "get_context_data", null), { ...given(), named });
      return call("render_to_response", context);
    }
    default:
      return null;
  }
}

/** `type(*positional, **keywords)`, where the type is known. */
export function callWithKeywords(run: Run, type: Value, keywords: Value, ...positional: Value[]): Value {
  const all = dictOf();
  addEntry(all, null, keywords);
  const args = { positional, named: all.entries, written: null };
  return each(type, (option) => (isCallable(option) ? callValue(run, option, args) : UNKNOWN));
}

function isCallable({ is }: Value): boolean {
  return is === "class" || is === "partial" || is === "function" || is === "stand-in";
}
