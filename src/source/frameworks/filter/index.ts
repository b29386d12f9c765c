import { attributeOf, memberOf } from "../../flow/attributes.ts";
import { callMethod, callValue, initialise } from "../../flow/callables.ts";
import type { Run } from "../../flow/run.ts";
import {
  type Arguments,
  argument,
  dictOf,
  each,
  given,
  type Instance,
  REQUEST,
  UNKNOWN,
  type Value,
} from "../../flow/values.ts";
import { declarations, inherits, isNamed, type Kind, metaValue, newInstance } from "../classes.ts";
import { callWithKeywords } from "../django/form-views.ts";
import { showChoices } from "../django/forms.ts";
import type { Framework } from "../framework.ts";
import { givenOrDefault, holdsRows } from "../querysets.ts";

const FILTER_SET: Kind = { qualified: /^django_filters\.[\w.]*FilterSet$/, usual: /FilterSet$/ };
const FILTER_VIEW: Kind = { qualified: /^django_filters\.views\./, usual: /FilterView$/ };
const CHOICE_FILTER: Kind = { qualified: /^django_filters\.[\w.]*Model(?:Multiple)?ChoiceFilter$/ };

export const djangoFilter: Framework = {
  name: "django-filter",
  reads: "A `FilterSet`'s `queryset` and `qs`, the choices of its filters, and `FilterView`",

  construct(run, type, args) {
    if (!inherits(type, FILTER_SET)) return null;
    const filterSet = newInstance(type);
    if (type.member("__init__")) return initialise(run, filterSet, args);
    initFilterSet(run, filterSet, args);
    return filterSet;
  },

  callExternal(run, name, { named }) {
    if (!isNamed(name, CHOICE_FILTER)) return null;
    const rows = each(named.get("queryset") ?? UNKNOWN, (queryset) =>
      queryset.is === "function" ? callValue(run, queryset, given(REQUEST)) : queryset,
    );
    showChoices(run, rows);
    return UNKNOWN;
  },

  callInherited(run, self, name, args) {
    if (inherits(self.class, FILTER_VIEW)) return filterViewMethod(run, self, name, args);
    if (!inherits(self.class, FILTER_SET)) return null;
    if (name === "__init__") return initFilterSet(run, self, args);
    return name === "filter_queryset" ? (argument(args, 0, "queryset") ?? UNKNOWN) : null;
  },

  readInherited(run, self, name) {
    if (!/^(?:qs|form)$/.test(name) || !inherits(self.class, FILTER_SET)) return null;
    if (name === "qs") return callMethod(run, self, "filter_queryset", self.attributes.get("queryset") ?? UNKNOWN);
    for (const filter of declarations(self.class).keys()) memberOf(run, self.class, filter, self);
    return UNKNOWN;
  },
};

function initFilterSet(run: Run, filterSet: Instance, args: Arguments): Value {
  const queryset = givenOrDefault(run, argument(args, 1, "queryset"), metaValue(run, filterSet.class, "model"));
  filterSet.attributes.set("queryset", queryset).set("request", args.named.get("request") ?? REQUEST);
  return UNKNOWN;
}

function filterViewMethod(run: Run, view: Instance, name: string, { positional }: Arguments): Value | null {
  const call = (method: string, ...values: Value[]): Value => callMethod(run, view, method, ...values);
  switch (name) {
    case "get_filterset_class":
      return attributeOf(run, view, "filterset_class", null);
    case "get_filterset_kwargs":
      return dictOf([
        ["queryset", call("get_queryset")],
        ["request", REQUEST],
      ]);
    case "get_filterset": {
      const [type = UNKNOWN] = positional;
      const keywords = call("get_filterset_kwargs", type);
      const own = callWithKeywords(run, type, keywords);
      if (own.is !== "unknown") return own;
      // The class is made up from `filterset_fields`.
      const rows = each(keywords, (dict) => (dict.is === "dict" ? dict.entries.get("queryset") : null) ?? UNKNOWN);
      return { is: "stand-in", attribute: (attribute) => (/^(?:qs|queryset)$/.test(attribute) ? rows : null) };
    }
    case "get": {
      const filterSet = call("get_filterset", call("get_filterset_class"));
      const filtered = attributeOf(run, filterSet, "qs", null);
      const rows = holdsRows(filtered) ? filtered : attributeOf(run, filterSet, "queryset", null);
      view.attributes.set("filterset", filterSet).set("object_list", rows);
      const named = new Map([
        ["filter", filterSet],
        ["object_list", rows],
      ]);
      const context = callValue(run, attributeOf(run, view, "get_context_data", null), { ...given(), named });
      return call("render_to_response", context);
    }
    default:
      return null;
  }
}
