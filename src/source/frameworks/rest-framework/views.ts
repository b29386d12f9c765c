import { lastName } from "../../../python/ast.ts";
import type { PythonClass } from "../../code/python-class.ts";
import { dottedPathsIn } from "../../django/settings.ts";
import { attributeOf } from "../../flow/attributes.ts";
import { callMethod, callValue, newScope } from "../../flow/callables.ts";
import { evaluate, fromDefinition } from "../../flow/evaluate.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  argument,
  constant,
  dictOf,
  given,
  type Instance,
  listOf,
  optionsOf,
  REQUEST,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { inherits, type Kind, newInstance } from "../classes.ts";
import { viewMethod } from "../django/views.ts";
import { holdsRows } from "../querysets.ts";

const API_VIEW: Kind = {
  qualified: /^rest_framework\.(?:views|generics|viewsets|mixins)\./,
  usual: /(?:APIView|ViewSet|ModelMixin)$/,
};
const LIST_API_VIEW: Kind = { qualified: /^rest_framework\.generics\.List\w*APIView$/, usual: /List\w*APIView$/ };

/** The router hands the keywords of `@action(serializer_class=..., queryset=...)` to the view as attributes. */
export function actionOptions(run: Run, type: PythonClass, handler: string): [string, Value][] {
  const member = type.member(handler);
  if (member?.binding.is !== "function") return [];
  const scope = newScope(member.owner.module, { class: member.owner });
  return member.binding.decorators
    .flatMap((mark) => (mark.is === "call" && lastName(mark) === "action" ? mark.args : []))
    .flatMap(({ name, value }): [string, Value][] => (name ? [[name, evaluate(run, scope, value)]] : []));
}

/**
 * What DRF's generic views do where the project has not overridden them; null for any other method. A name that only
 * DRF uses is taken for its own on any class, since a mixin has no base to tell by.
 */
export function apiViewMethod(run: Run, view: Instance, name: string, args: Arguments): Value | null {
  const call = (method: string, ...values: Value[]): Value => callMethod(run, view, method, ...values);
  const setting = (attribute: string): Value => attributeOf(run, view, attribute, null);
  const isApiView = inherits(view.class, API_VIEW);
  const [first = UNKNOWN] = args.positional;
  switch (name) {
    case "filter_queryset":
      // A backend's method of this name takes the request first.
      if (first.is === "request" || args.positional.length > 1) return argument(args, 1, "queryset") ?? UNKNOWN;
      return throughBackends(run, view, argument(args, 0, "queryset") ?? UNKNOWN);
    case "paginate_queryset": {
      const isPaginator = view.class.extendsExternal(/Pagination$/);
      if (!isApiView && !isPaginator && args.positional.length + args.named.size > 1) return null;
      const rows = argument(args, 0, "queryset") ?? UNKNOWN;
      const paginator = ownPaginator(run, view, name);
      const page = paginator ? callMethod(run, paginator, name, rows, REQUEST, view) : UNKNOWN;
      return optionsOf(page).some(holdsItems) ? page : listOf(itemOf(run, rows));
    }
    case "get_paginated_response": {
      const paginator = ownPaginator(run, view, name);
      return paginator ? callMethod(run, paginator, name, first) : UNKNOWN;
    }
    case "get_object":
      return isApiView ? viewMethod(run, view, name, given(call("filter_queryset", call("get_queryset")))) : null;
    case "get_serializer_class":
      return setting("serializer_class");
    case "get_serializer_context":
      return dictOf([
        ["request", view.attributes.get("request") ?? REQUEST],
        ["view", view],
      ]);
    case "get_serializer": {
      const named = new Map([["context", args.named.get("context") ?? call("get_serializer_context")], ...args.named]);
      return callValue(run, call("get_serializer_class"), { ...args, named });
    }
    case "list":
    case "retrieve": {
      const subject =
        name === "list" ? call("paginate_queryset", call("filter_queryset", call("get_queryset"))) : call("get_object");
      const named = new Map([["many", constant(name === "list")]]);
      const serializer = callValue(run, setting("get_serializer"), { ...given(subject), named });
      const data = attributeOf(run, serializer, "data", null);
      return name === "list" ? call("get_paginated_response", data) : data;
    }
    case "get":
      return isApiView ? call(inherits(view.class, LIST_API_VIEW) ? "list" : "retrieve", first) : null;
    default:
      return null;
  }
}

/** Packages whose filter backends and mixins only filter and order, or do not touch the queryset. */
const HARMLESS =
  /^(?:django|rest_framework|django_filters|rest_framework_guardian|drf_spectacular|drf_yasg|typing|abc)\./;

/** A backend of the project's may do anything, so it is read. Another package's may too, as those for sparse fields do. */
function throughBackends(run: Run, view: Instance, queryset: Value): Value {
  const backends = view.class.member("filter_backends")
    ? optionsOf(attributeOf(run, view, "filter_backends", null)).flatMap((list) =>
        list.is === "list" ? list.items : [],
      )
    : defaultBackends(run);
  const packaged = backends.flatMap((backend) =>
    backend.is === "external" ? [backend.name] : backend.is === "class" ? backend.class.externals : [],
  );
  const unread = [...packaged, ...view.class.externals].find((name) => name.includes(".") && !HARMLESS.test(name));
  for (const rows of optionsOf(queryset)) if (unread && rows.is === "rows") rows.queryset.unreadFilter = unread;
  return backends.reduce((rows, backend) => {
    if (backend.is !== "class" || !backend.class.member("filter_queryset")) return rows;
    const filtered = callMethod(run, newInstance(backend.class), "filter_queryset", REQUEST, rows, view);
    if (holdsRows(filtered)) return filtered;
    for (const lost of optionsOf(rows)) if (lost.is === "rows") lost.queryset.unread.push(backend.class.name);
    return rows;
  }, queryset);
}

function defaultBackends(run: Run): Value[] {
  return dottedPathsIn(run.codebase, "DEFAULT_FILTER_BACKENDS").map((name) => {
    const dot = name.lastIndexOf(".");
    const module = run.codebase.importModule(name.slice(0, dot), run.view?.module.file ?? "");
    return module ? fromDefinition(run, run.codebase.lookUp(module, name.slice(dot + 1))) : { is: "external", name };
  });
}

function ownPaginator(run: Run, view: Instance, method: string): Instance | null {
  const type = attributeOf(run, view, "pagination_class", null);
  return type.is === "class" && type.class.member(method) ? newInstance(type.class) : null;
}

function holdsItems(page: Value): boolean {
  return page.is === "rows" || (page.is === "list" && page.items.flatMap(optionsOf).some(({ is }) => is === "row"));
}
