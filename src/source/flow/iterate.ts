import type { Expression } from "../../python/ast.ts";
import { indexInto as indexWith } from "../../python/evaluator/containers.ts";
import { callMethod } from "./callables.ts";
import { fetchRows } from "./querysets.ts";
import type { Run } from "./run.ts";
import { each, either, type Instance, optionsOf, type Scope, UNKNOWN, type Value } from "./values.ts";

/** What a loop over a value would get. */
export function itemOf(run: Run, value: Value): Value {
  return each(value, (option) => {
    if (option.is === "rows") return fetchRows(run, option, "all");
    if (option.is === "wrapper") return itemOf(run, option.content);
    if (option.is === "stand-in") return option.item?.() ?? UNKNOWN;
    if (option.is === "object") return each(itemOfInstance(run, option), oneOfMany);
    return option.is === "list" ? each(either(option.items), oneOfMany) : UNKNOWN;
  });
}

/** `itemOf` for a `for` or a comprehension, which notes where rows could be prefetched just before it. */
export function walk(run: Run, scope: Scope, source: Expression, value: Value): Value {
  const item = itemOf(run, value);
  const isReusable = optionsOf(value).every(
    (option) => option.is === "rows" || (option.is === "list" && option.stored),
  );
  const rows = optionsOf(item).filter((row) => row.is === "row" && row.path.length === 0);
  const [first] = rows;
  const isOwnVariable =
    source.is === "name" &&
    scope.variables.has(source.name) &&
    scope.handed !== undefined &&
    scope.outer === (scope.callable?.closure ?? null);
  if (
    isOwnVariable &&
    isReusable &&
    first?.is === "row" &&
    first.queryset &&
    rows.length === optionsOf(item).length &&
    rows.every((row) => row.is === "row" && row.model === first.model)
  )
    run.walks.push({ scope, variable: source, queryset: first.queryset });
  return item;
}

/** A page or a collection of the project's own. */
function itemOfInstance(run: Run, instance: Instance): Value {
  if (!instance.class.member("__iter__"))
    return instance.class.member("__getitem__") ? callMethod(run, instance, "__getitem__", UNKNOWN) : UNKNOWN;
  return each(callMethod(run, instance, "__iter__"), (iterator) =>
    iterator.is === "object" ? UNKNOWN : itemOf(run, iterator),
  );
}

function oneOfMany(item: Value): Value {
  return item.is === "row" && !item.many ? { ...item, many: true } : item;
}

export function indexInto(run: Run, value: Value, index: Value, slice: boolean): Value {
  return indexWith(run.host, value, index, slice);
}
