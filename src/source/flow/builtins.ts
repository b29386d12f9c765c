import { dictMethod, listMethod, store, update } from "../../python/evaluator/containers.ts";
import { attributeOf, display } from "./attributes.ts";
import { callValue } from "./callables.ts";
import { truthOf } from "./evaluate.ts";
import { itemOf } from "./iterate.ts";
import { callQuerysetMethod, newPrefetch, prefetchLater } from "./queryset-methods.ts";
import { derive, fetchRows, newRows, newSpot } from "./querysets.ts";
import type { Run } from "./run.ts";
import { untypedCall } from "./untyped.ts";
import {
  ANY_MODEL,
  type Arguments,
  argument,
  dictOf,
  each,
  either,
  given,
  listOf,
  optionsOf,
  type Queryset,
  type Rows,
  textIn,
  textsIn,
  tupleOf,
  UNKNOWN,
  type Value,
} from "./values.ts";

const COLLECTS = /^(?:list|tuple|set|frozenset|sorted|reversed|iter|chain|islice|filter|sample)$/;
const MAX_NESTING = 3;
const PICKS = /^(?:next|min|max|choice)$/;
/** These look at a queryset, or make a subquery of it, without changing how it loads. */
const ONLY_LOOKS =
  /^(?:isinstance|print|Q|Subquery|Exists|OuterRef|When|type|repr|debug|info|warning|error|JsonResponse|Response|HttpResponse)$/;

/** A function or class from outside the project. */
export function callExternal(run: Run, dotted: string, args: Arguments): Value {
  const modelled = run.ask((framework) => framework.callExternal?.(run, dotted, args));
  if (modelled) return modelled;
  const name = dotted.split(".").at(-1) ?? "";
  const { positional, named, written } = args;
  const [first = UNKNOWN, second = UNKNOWN] = positional;
  const ofUnreadModel = /\.objects\.\w+$/.test(dotted) && untypedCall(run, name, args);
  if (ofUnreadModel) return ofUnreadModel;
  if (COLLECTS.test(name) || PICKS.test(name)) {
    const item = either(
      (name === "chain" ? positional : [name === "filter" ? second : first]).map((value) => itemOf(run, value)),
    );
    const key = name === "filter" ? first : named.get("key");
    if (key) run.inLoop(() => callValue(run, key, given(item)));
    return PICKS.test(name)
      ? item
      : { ...listOf(...(positional.length > 0 ? [item] : [])), stored: /^(?:list|tuple|sorted)$/.test(name) };
  }
  switch (name) {
    case "super": {
      const callable = written?.scope.callable;
      return callable?.owner && callable.self ? { is: "super", self: callable.self, after: callable.owner } : UNKNOWN;
    }
    case "sync_to_async":
    case "database_sync_to_async":
    case "async_to_sync":
      return first;
    case "enumerate":
      return listOf(tupleOf(UNKNOWN, itemOf(run, first)));
    case "zip":
      return listOf(tupleOf(...positional.map((value) => itemOf(run, value))));
    case "map":
      return listOf(callEach(run, first, itemOf(run, second)));
    case "groupby": {
      const item = itemOf(run, first);
      return listOf(tupleOf(callEach(run, argument(args, 1, "key") ?? UNKNOWN, item), listOf(item)));
    }
    case "len":
    case "bool":
    case "sum":
    case "any":
    case "all":
      truthOf(run, first);
      return UNKNOWN;
    case "str":
      return display(run, first);
    case "getattr":
    case "hasattr": {
      const value = either(textsIn(second).map((attribute) => attributeOf(run, first, attribute, null)));
      return name === "getattr" ? value : UNKNOWN;
    }
    case "cast":
      return second;
    case "locals":
      return dictOf(written?.scope.variables);
    case "partial":
      return {
        is: "partial",
        call: (rest) =>
          callValue(run, first, {
            ...rest,
            positional: [...positional.slice(1), ...rest.positional],
            named: new Map([...named, ...rest.named]),
          }),
      };
    case "attrgetter":
      return {
        is: "partial",
        call: ({ positional: [row = UNKNOWN] }) =>
          either(
            positional
              .flatMap(textsIn)
              .map((path) => path.split(".").reduce((value, step) => attributeOf(run, value, step, null), row)),
          ),
      };
    case "setattr":
      for (const holder of optionsOf(first)) store(run.host, holder, textIn(second), positional[2] ?? UNKNOWN);
      return UNKNOWN;
    case "dict":
    case "OrderedDict":
    case "Context":
      return update(dictOf(), args);
    case "defaultdict":
      return { ...update(dictOf(), given(second)), rest: [...(second.is === "dict" ? second.rest : []), listOf()] };
    case "Prefetch":
      return newPrefetch(args);
    case "prefetch_related_objects":
      return prefetchLater(run, args);
    case "vars":
      return attributeOf(run, first, "__dict__", null);
    case "get_user_model":
      return { is: "model", model: run.models.userModel() };
    case "get_model": {
      const [app, model] = positional.flatMap((value) => textIn(value)?.split(".") ?? []);
      return app && model ? { is: "model", model: run.models.labelled(app, model) } : UNKNOWN;
    }
    case "get_object_or_404":
    case "get_list_or_404":
    case "aget_object_or_404":
    case "aget_list_or_404":
      return each(first, (from) => shortcut(run, from, name.includes("list"), args));
    default:
      if (/^(?:Subquery|Exists)$/.test(name)) for (const { value } of written?.node.args ?? []) run.built.delete(value);
      if (!ONLY_LOOKS.test(name)) passToUnread(run, name, args);
      return UNKNOWN;
  }
}

function callEach(run: Run, callee: Value, item: Value): Value {
  return run.inLoop(() => callValue(run, callee, given(item)));
}

function shortcut(run: Run, from: Value, many: boolean, { written }: Arguments): Value {
  const node = written?.node.args[0]?.value;
  const spots = written && node ? [{ ...newSpot(run, { scope: written.scope, node }, node), isClass: true }] : [];
  const rows = from.is === "model" ? derive(newRows(run, from.model, run.newSource(from.model, { spots }))) : from;
  if (rows.is !== "rows") return UNKNOWN;
  return many
    ? listOf(fetchRows(run, rows, "all"))
    : fetchRows(run, derive(rows, { link: rows.link && { ...rows.link, narrowed: true } }), "first");
}

export function passToUnread(run: Run, name: string, { positional, named, written }: Arguments): void {
  const stores =
    /^a?(?:set|add|get_or_set|set_many|dumps)$/.test(name) &&
    /cache|redis|pickle|store/i.test(written?.scope.module.source(written.node.callee) ?? "");
  const values = [...positional, ...named.values()].filter(({ is }) => is !== "unknown" && is !== "constant");
  for (const value of values.flatMap(optionsOf)) {
    if (value.is === "row" && /^format/.test(name)) display(run, value);
    for (const { queryset } of querysetsIn(value, MAX_NESTING)) queryset.unread.push(name ? `${name}()` : "a function");
    if (stores) for (const queryset of sourcesIn(value)) queryset.isStored = true;
    if (value.is === "rows" && value.link) fetchRows(run, value, "all");
  }
}

function sourcesIn(value: Value): Queryset[] {
  const items = value.is === "list" ? value.items.flatMap(optionsOf) : [value];
  return items.flatMap((item) => ((item.is === "rows" || item.is === "row") && item.queryset) || []);
}

function querysetsIn(value: Value, depth: number): Rows[] {
  if (value.is === "rows") return [value];
  const inner =
    value.is === "list" ? value.items : value.is === "dict" ? [...value.entries.values(), ...value.rest] : [];
  return depth > 0 ? inner.flatMap(optionsOf).flatMap((item) => querysetsIn(item, depth - 1)) : [];
}

/** A method that the project does not define. */
export function callBuiltinMethod(run: Run, receiver: Value, name: string, args: Arguments): Value {
  switch (receiver.is) {
    case "rows":
      return (
        run.ask((framework) => framework.callQuerysetMethod?.(run, receiver, name, args)) ??
        callQuerysetMethod(run, receiver, name, args)
      );
    case "list":
      if (name === "sort") callEach(run, args.named.get("key") ?? UNKNOWN, itemOf(run, receiver));
      return listMethod(run.host, receiver, name, args);
    case "dict":
      return dictMethod(run.host, receiver, name, args);
    case "wrapper":
      return /^(?:get_)?page$/.test(name) ? receiver : UNKNOWN;
    case "object":
      return (
        run.ask((framework) => framework.callInherited?.(run, receiver, name, args)) ??
        unreadMethod(run, receiver, name, args)
      );
    case "unknown":
    case "method":
      return untypedCall(run, name, args) ?? unreadMethod(run, receiver, name, args);
    default:
      return unreadMethod(run, receiver, name, args);
  }
}

function unreadMethod(run: Run, receiver: Value, name: string, args: Arguments): Value {
  const isUpdate = (receiver.is === "row" && receiver.queryset !== null) || args.named.has("update_fields");
  if (/^a?(?:save|create|bulk_create|get_or_create|update_or_create|execute|executemany)$/.test(name) && !isUpdate)
    run.wrote(receiver.is === "row" && receiver.model !== ANY_MODEL ? receiver.model : null);
  // A paginator or a filter backend, used by hand.
  if (name === "paginate_queryset") return listOf(itemOf(run, args.positional[0] ?? UNKNOWN));
  if (name === "join") itemOf(run, args.positional[0] ?? UNKNOWN);
  else if (!ONLY_LOOKS.test(name)) passToUnread(run, name, args);
  return UNKNOWN;
}
