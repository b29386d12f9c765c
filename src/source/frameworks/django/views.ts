import type { ViewCandidate } from "../../django/find-view.ts";
import type { Model } from "../../django/model.ts";
import { attributeOf } from "../../flow/attributes.ts";
import { callMethod, newScope } from "../../flow/callables.ts";
import { evaluate } from "../../flow/evaluate.ts";
import { itemOf } from "../../flow/iterate.ts";
import { baseQueryset, fetchRows, newRows } from "../../flow/querysets.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  constant,
  dictOf,
  each,
  either,
  type Instance,
  listOf,
  newView,
  optionsOf,
  REQUEST,
  textIn,
  textsIn,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { renderTemplate } from "./templates.ts";

const DETAIL_VIEW = /(?:Detail|Update|Delete)View$|SingleObjectMixin$/;
const LIST_VIEW = /(?:List|Filter|Archive\w*)View$|MultipleObjectMixin$/;

/** What `as_view()` and `dispatch()` do. False for a view that is not a class. */
export function enterClassView(
  run: Run,
  { view, route, method }: ViewCandidate,
  handler: string,
  options: [string, Value][] = [],
): boolean {
  if (view.is !== "class") return false;
  run.view = view.class;
  const instance = newView(view.class);
  run.instances.push(instance);
  instance.attributes.set("action", constant(handler));
  for (const { name, value } of route?.call.args ?? [])
    if (name && route) instance.attributes.set(name, evaluate(run, newScope(route.module), value));
  for (const [name, value] of options) instance.attributes.set(name, value);
  // Views often look their subject up here, for the handler to use.
  for (const early of ["setup", "dispatch", "initial"])
    if (view.class.member(early)) callMethod(run, instance, early, REQUEST);
  callMethod(run, instance, method ?? handler, REQUEST);
  return true;
}

/** What Django's generic views do where the project has not overridden them; null for any other method. */
export function viewMethod(run: Run, view: Instance, name: string, args: Arguments): Value | null {
  const call = (method: string, ...values: Value[]): Value => callMethod(run, view, method, ...values);
  const setting = (attribute: string): Value => attributeOf(run, view, attribute, null);
  const [first = UNKNOWN] = args.positional;
  switch (name) {
    case "get_queryset":
      return queryset(run, view, args);
    case "paginate_queryset":
      return listOf(itemOf(run, first));
    case "get_object":
      return each(first.is === "rows" ? first : call("get_queryset"), (rows) =>
        rows.is === "rows" ? fetchRows(run, rows, "first") : UNKNOWN,
      );
    case "get":
      if (view.class.extendsExternal(DETAIL_VIEW)) view.attributes.set("object", call("get_object"));
      else if (view.class.extendsExternal(LIST_VIEW)) view.attributes.set("object_list", call("get_queryset"));
      return call("render_to_response", call("get_context_data"));
    case "get_context_data":
      return contextData(run, view, args);
    case "get_template_names":
      return listOf(...[...textsIn(setting("template_name")), ...defaultTemplates(view)].slice(0, 1).map(constant));
    case "render_to_response":
      return renderTemplate(run, call("get_template_names"), first);
    default:
      return null;
  }
}

function queryset(run: Run, view: Instance, { written }: Arguments): Value {
  const declared = attributeOf(run, view, "queryset", null);
  if (optionsOf(declared).some(({ is }) => is === "rows"))
    return each(declared, (rows) => (rows.is === "rows" ? baseQueryset(run, rows) : UNKNOWN));
  const model = attributeOf(run, view, "model", null);
  if (model.is !== "model") return UNKNOWN;
  // `super().get_queryset()` in the class that names the model is as good a place as `Model.objects`.
  const namesModel = written?.scope.callable?.owner?.member("model")?.binding === view.class.member("model")?.binding;
  const spots =
    written && namesModel
      ? [{ scope: written.scope, start: written.node, tip: written.node, namesModel, isClass: false, returned: false }]
      : [];
  return baseQueryset(
    run,
    newRows(run, model.model, run.newSource(model.model, { spots, madeBy: { class: view.class, as: "view" } })),
  );
}

function subjectOf(view: Instance): { value: Value; model: Model | null; suffix: "list" | "detail" } | null {
  const value = view.attributes.get("object") ?? view.attributes.get("object_list");
  const model =
    value &&
    optionsOf(value).flatMap((option) => (option.is === "rows" || option.is === "row" ? [option.model] : []))[0];
  return value ? { value, model: model ?? null, suffix: view.attributes.has("object") ? "detail" : "list" } : null;
}

function defaultTemplates(view: Instance): string[] {
  const subject = subjectOf(view);
  return subject?.model ? [`${subject.model.appLabel}/${subject.model.name.toLowerCase()}_${subject.suffix}.html`] : [];
}

function contextData(run: Run, view: Instance, { named }: Arguments): Value {
  const context = dictOf([["view", view]]);
  const subject = subjectOf(view);
  if (subject) {
    const value = either([named.get("object_list") ?? subject.value]);
    const usual = subject.model?.name.toLowerCase() ?? "";
    const names = subject.suffix === "list" ? ["object_list", `${usual}_list`] : ["object", usual];
    for (const name of [...names, textIn(attributeOf(run, view, "context_object_name", null)) ?? ""])
      context.entries.set(name, value);
    for (const name of ["page_obj", "filter"]) context.entries.set(name, { is: "wrapper", content: value });
  }
  const extra = attributeOf(run, view, "extra_context", null);
  for (const [name, value] of [...(extra.is === "dict" ? extra.entries : []), ...named])
    context.entries.set(name, value);
  return context;
}
