import { derive, fetchRows } from "./querysets.ts";
import type { Run } from "./run.ts";
import { each, either, textIn, UNKNOWN, type Value } from "./values.ts";

/** What a loop over a value would get. */
export function itemOf(run: Run, value: Value): Value {
  return each(value, (option) => {
    if (option.is === "rows") return fetchRows(run, option, "all");
    if (option.is === "wrapper") return itemOf(run, option.content);
    if (option.is === "stand-in") return option.item?.() ?? UNKNOWN;
    return option.is === "list" ? each(either(option.items), oneOfMany) : UNKNOWN;
  });
}

function oneOfMany(item: Value): Value {
  return item.is === "row" && !item.many ? { ...item, many: true } : item;
}

export function indexInto(run: Run, value: Value, index: Value, slice: boolean): Value {
  return each(value, (option) => {
    if (option.is === "rows") return slice ? derive(option) : fetchRows(run, option, "first");
    if (option.is === "dict")
      return (
        option.entries.get(textIn(index) ?? "") ??
        either([...option.rest, ...(textIn(index) ? [] : option.entries.values())])
      );
    if (option.is === "list" && !slice) return either(option.items);
    return slice ? option : itemOf(run, option.is === "wrapper" ? option : UNKNOWN);
  });
}
