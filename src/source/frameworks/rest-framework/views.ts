import { lastName } from "../../../python/ast.ts";
import type { PythonClass } from "../../code/python-class.ts";
import { attributeOf } from "../../flow/attributes.ts";
import { callMethod, callValue, newScope } from "../../flow/callables.ts";
import { evaluate } from "../../flow/evaluate.ts";
import type { Run } from "../../flow/run.ts";
import { type Arguments, constant, type Instance, UNKNOWN, type Value } from "../../flow/values.ts";

/** The router hands the keywords of `@action(serializer_class=..., queryset=...)` to the view as attributes. */
export function actionOptions(run: Run, type: PythonClass, handler: string): [string, Value][] {
  const member = type.member(handler);
  if (member?.binding.is !== "function") return [];
  const scope = newScope(member.owner.module, { class: member.owner });
  return member.binding.decorators
    .flatMap((mark) => (mark.is === "call" && lastName(mark) === "action" ? mark.args : []))
    .flatMap(({ name, value }): [string, Value][] => (name ? [[name, evaluate(run, scope, value)]] : []));
}

/** What DRF's generic views do where the project has not overridden them; null for any other method. */
export function apiViewMethod(run: Run, view: Instance, name: string, args: Arguments): Value | null {
  const call = (method: string, ...values: Value[]): Value => callMethod(run, view, method, ...values);
  const setting = (attribute: string): Value => attributeOf(run, view, attribute, null);
  const [first = UNKNOWN] = args.positional;
  switch (name) {
    case "filter_queryset":
      return first;
    case "get_serializer_class":
      return setting("serializer_class");
    case "get_serializer":
      return callValue(run, call("get_serializer_class"), args);
    case "list":
    case "retrieve": {
      const subject =
        name === "list" ? call("paginate_queryset", call("filter_queryset", call("get_queryset"))) : call("get_object");
      const named = new Map([["many", constant(name === "list")]]);
      return attributeOf(
        run,
        callValue(run, setting("get_serializer"), { positional: [subject], named, written: null }),
        "data",
        null,
      );
    }
    case "get":
      if (!view.class.extendsExternal(/^rest_framework/)) return null;
      return call(view.class.extendsExternal(/\.List\w*APIView$/) ? "list" : "retrieve", first);
    default:
      return null;
  }
}
