import type { ViewCandidate } from "../../django/find-view.ts";
import type { Model } from "../../django/model.ts";
import { attributeOf } from "../../flow/attributes.ts";
import { callMethod, callValue, newScope } from "../../flow/callables.ts";
import { addEntry, evaluate } from "../../flow/evaluate.ts";
import { baseQueryset, fetchRows } from "../../flow/querysets.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  argument,
  constant,
  type Dict,
  dictOf,
  each,
  either,
  given,
  type Instance,
  listOf,
  newView,
  optionsOf,
  REQUEST,
  textIn,
  textsIn,
  tupleOf,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { inherits, isNamed, type Kind } from "../classes.ts";
import { defaultQueryset, givenOrDefault, holdsRows } from "../querysets.ts";
import { formViewMethod, hasForm } from "./form-views.ts";
import { renderTemplate } from "./templates.ts";

const DETAIL_VIEW: Kind = {
  qualified: /^django\.views\.generic\.(?:\w+\.)?(?:(?:Base)?(?:Date)?(?:Detail|Update|Delete)View|SingleObjectMixin)$/,
  usual: /(?:Detail|Update|Delete)\w*View$|SingleObjectMixin$/,
};
const LIST_VIEW: Kind = {
  qualified: /^django\.views\.generic\.(?:\w+\.)?(?:\w*(?:List|Archive\w*)View|MultipleObjectMixin)$/,
  usual: /(?:List|Filter|Table|Archive\w*)View$|MultipleObjectMixin$/,
};
const GENERIC_VIEW: Kind = { qualified: /^django\.views\.generic\./, usual: /View$/ };

/** What `as_view()` and `dispatch()` do. False for a view that is not a class. */
export function enterClassView(
  run: Run,
  candidate: ViewCandidate,
  handler: string,
  options: [string, Value][] = [],
): boolean {
  const { view, method } = candidate;
  if (view.is !== "class") return false;
  run.view = view.class;
  const instance = newView(view.class);
  run.instances.push(instance);
  instance.attributes.set("action", constant(handler));
  for (const [name, value] of [...routeOptions(run, candidate), ...options]) instance.attributes.set(name, value);
  // Views often look their subject up here, for the handler to use.
  for (const early of ["setup", "dispatch", "initial"])
    if (view.class.member(early)) callMethod(run, instance, early, REQUEST);
  callMethod(run, instance, method ?? handler, REQUEST);
  return true;
}

/** A package's own view, which the URLconf alone sets up: `TemplateView.as_view(template_name=...)`. */
export function enterBareView(run: Run, candidate: ViewCandidate): boolean {
  const { view } = candidate;
  if (view.is !== "external" || !isNamed(view.name, GENERIC_VIEW)) return false;
  const options = routeOptions(run, candidate);
  const option = (name: string): Value => options.get(name) ?? UNKNOWN;
  const rows = givenOrDefault(run, options.get("queryset"), option("model"));
  const subject = isNamed(view.name, DETAIL_VIEW) ? subjectOf(oneOf(run, rows), "detail") : subjectOf(rows, "list");
  const context = dictOf(subjectEntries(subject, option("context_object_name")));
  addEntry(context, null, option("extra_context"));
  renderTemplate(run, options.get("template_name") ?? defaultTemplate(subject, subject.suffix), context);
  return true;
}

function routeOptions(run: Run, { route }: ViewCandidate): Map<string, Value> {
  const options = new Map<string, Value>();
  for (const { name, value } of route?.call.args ?? [])
    if (name && route) options.set(name, evaluate(run, newScope(route.module), value));
  return options;
}

/** What Django's generic views do where the project has not overridden them; null for any other method. */
export function viewMethod(run: Run, view: Instance, name: string, args: Arguments): Value | null {
  const call = (method: string, ...values: Value[]): Value => callMethod(run, view, method, ...values);
  switch (name) {
    case "get_queryset":
      return queryset(run, view, args);
    case "get_object": {
      const rows = argument(args, 0, "queryset");
      return oneOf(run, holdsRows(rows) ? rows : call("get_queryset"));
    }
    case "get_paginator":
      return { is: "wrapper", content: argument(args, 0, "queryset") ?? UNKNOWN };
    case "paginate_queryset": {
      const rows = argument(args, 0, "queryset") ?? UNKNOWN;
      if (view.class.member("get_paginator")) call("get_paginator", rows, UNKNOWN);
      const page: Value = { is: "wrapper", content: rows };
      return tupleOf(page, page, rows, UNKNOWN);
    }
    case "get":
      if (inherits(view.class, LIST_VIEW)) view.attributes.set("object_list", call("get_queryset"));
      else if (inherits(view.class, DETAIL_VIEW)) view.attributes.set("object", call("get_object"));
      return call("render_to_response", call("get_context_data"));
    case "post":
      if (inherits(view.class, DETAIL_VIEW)) view.attributes.set("object", call("get_object"));
      return formViewMethod(run, view, name, args);
    case "get_context_data":
      return contextData(run, view, args);
    case "get_context_object_name":
      return attributeOf(run, view, "context_object_name", null);
    case "get_template_names": {
      const named = attributeOf(run, view, "template_name", null);
      if (textsIn(named).length > 0) return listOf(named);
      const subject = subjectOfView(view);
      const suffix = textIn(attributeOf(run, view, "template_name_suffix", null))?.replace(/^_/, "");
      const isEdited = subject?.suffix === "detail" && hasForm(view.class);
      return listOf(subject ? defaultTemplate(subject, suffix ?? (isEdited ? "form" : subject.suffix)) : UNKNOWN);
    }
    case "render_to_response":
      return renderTemplate(run, call("get_template_names"), argument(args, 0, "context"));
    default:
      return formViewMethod(run, view, name, args);
  }
}

function queryset(run: Run, view: Instance, { written }: Arguments): Value {
  const declared = attributeOf(run, view, "queryset", null);
  if (holdsRows(declared)) return each(declared, (rows) => (rows.is === "rows" ? baseQueryset(run, rows) : UNKNOWN));
  const model = attributeOf(run, view, "model", null);
  if (model.is !== "model") return UNKNOWN;
  // `super().get_queryset()` in the class that names the model is as good a place as `Model.objects`.
  const namesModel = written?.scope.callable?.owner?.member("model")?.binding === view.class.member("model")?.binding;
  return defaultQueryset(run, model.model, namesModel ? written : null, { class: view.class, as: "view" });
}

function oneOf(run: Run, queryset: Value): Value {
  return each(queryset, (rows) => (rows.is === "rows" ? fetchRows(run, rows, "first") : UNKNOWN));
}

interface Subject {
  value: Value;
  model: Model | null;
  suffix: "list" | "detail";
}

function subjectOf(value: Value, suffix: Subject["suffix"]): Subject {
  const [model = null] = optionsOf(value).flatMap((option) =>
    option.is === "rows" || option.is === "row" ? [option.model] : [],
  );
  return { value, model, suffix };
}

function subjectOfView({ attributes }: Instance): Subject | null {
  const [list, object] = [attributes.get("object_list"), attributes.get("object")];
  return list ? subjectOf(list, "list") : object ? subjectOf(object, "detail") : null;
}

function defaultTemplate({ model }: Subject, suffix: string): Value {
  return model ? constant(`${model.appLabel}/${model.name.toLowerCase()}_${suffix}.html`) : UNKNOWN;
}

function subjectEntries({ value, model, suffix }: Subject, ownName: Value): [string, Value][] {
  const usual = model?.name.toLowerCase() ?? "";
  const names = suffix === "list" ? ["object_list", `${usual}_list`, "latest"] : ["object", usual];
  const entries = [...names, ...textsIn(ownName)].map((name): [string, Value] => [name, value]);
  const page: Value = { is: "wrapper", content: value };
  return suffix === "list" ? [...entries, ["page_obj", page], ["paginator", page]] : entries;
}

export function contextData(run: Run, view: Instance, { named }: Arguments): Dict {
  const context = dictOf([["view", view]]);
  const add = (subject: Subject): void => {
    const ownName = callMethod(run, view, "get_context_object_name", subject.value);
    for (const [name, value] of subjectEntries(subject, ownName)) context.entries.set(name, value);
  };
  const object = view.attributes.get("object");
  if (object) add(subjectOf(object, "detail"));
  const passed = optionsOf(named.get("object_list") ?? constant(null)).filter(({ is }) => is !== "constant");
  const list = passed.some(({ is }) => is !== "unknown") ? either(passed) : view.attributes.get("object_list");
  if (list) add(subjectOf(pageOf(run, view, list), "list"));
  if (hasForm(view.class) && !named.has("form")) context.entries.set("form", callMethod(run, view, "get_form"));
  addEntry(context, null, attributeOf(run, view, "extra_context", null));
  for (const [name, value] of named) if (name !== "object_list" || !list) context.entries.set(name, value);
  return context;
}

/** The rows of the page, which a `paginate_queryset()` of the project's own may have changed. */
function pageOf(run: Run, view: Instance, rows: Value): Value {
  const paginates = view.class.member("paginate_by") ?? view.class.member("get_paginate_by");
  if (!paginates) return rows;
  const result = callValue(run, attributeOf(run, view, "paginate_queryset", null), given(rows, UNKNOWN));
  const pages = optionsOf(result).flatMap((option) => (option.is === "list" ? (option.items[2] ?? []) : []));
  return pages.some(({ is }) => is !== "unknown") ? either(pages) : rows;
}
