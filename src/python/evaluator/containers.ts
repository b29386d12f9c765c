import type { Host } from "./host.ts";
import {
  type Arguments,
  constant,
  type Dict,
  dictOf,
  is,
  type Kinds,
  type List,
  listOf,
  optionsOf,
  textIn,
  tupleOf,
  UNKNOWN,
  type Value,
} from "./values.ts";

/** A list that doubles on every line would fill the memory in few steps. */
const MAX_ITEMS = 100_000;

export function listWithin<K extends Kinds>(items: Value<K>[], fixed: boolean): Value<K> {
  return items.length > MAX_ITEMS ? UNKNOWN : { is: "list", items, fixed };
}

export function indexInto<K extends Kinds>(host: Host<K>, value: Value<K>, index: Value<K>, slice: boolean): Value<K> {
  if (is(value, "either")) return host.either(value.options.map((option) => indexInto(host, option, index, slice)));
  const key = textIn(index);
  if (is(value, "dict"))
    return value.entries.get(key ?? "") ?? host.either([...value.rest, ...(key ? [] : value.entries.values())]);
  if (!is(value, "list")) return host.indexInto(value, index, slice);
  if (slice) return host.isExact ? listOf<K>(...value.items) : value;
  return (host.isExact && value.fixed && key !== null && value.items[Number(key)]) || host.either(value.items);
}

export function store<K extends Kinds>(host: Host<K>, holder: Value<K>, key: string | null, value: Value<K>): void {
  if (is(holder, "list")) {
    holder.items.push(value);
    if (host.isExact) holder.fixed = false;
  } else if (!is(holder, "dict")) host.store?.(holder, key, value);
  else if (key === null) holder.rest.push(value);
  else put(host, holder.entries, key, value);
}

export function put<K extends Kinds>(host: Host<K>, into: Map<string, Value<K>>, key: string, value: Value<K>): void {
  const before = into.get(key);
  // It may be under an `if`, so what was there may still be.
  into.set(key, host.isExact ? value : host.either(before ? [value, before] : [value]));
}

/** With no key, the value is unpacked into the dict. */
export function addEntry<K extends Kinds>(dict: Dict<K>, key: Value<K> | null, value: Value<K>): void {
  const name = key && textIn(key);
  if (name !== null) dict.entries.set(name, value);
  else if (key) dict.rest.push(value);
  else
    for (const option of optionsOf(value))
      if (is(option, "dict")) for (const [inner, entry] of option.entries) dict.entries.set(inner, entry);
}

export function update<K extends Kinds>(dict: Dict<K>, { positional, named }: Arguments<K>): Dict<K> {
  for (const value of positional) addEntry(dict, null, value);
  for (const [name, value] of named) dict.entries.set(name, value);
  return dict;
}

export function listMethod<K extends Kinds>(host: Host<K>, list: List<K>, name: string, args: Arguments<K>): Value<K> {
  const last = args.positional.at(-1) ?? UNKNOWN;
  const add = (item: Value<K>): List<K> => Object.assign(list, { items: [...list.items, item], fixed: false });
  if (/^(?:append|add|insert)$/.test(name)) add(last);
  if (/^(?:extend|update)$/.test(name)) add(host.itemOf(last));
  if (name === "copy") return host.isExact ? { ...list, items: [...list.items] } : list;
  if (host.isExact && /^(?:pop|remove|clear|sort|reverse)$/.test(name)) list.fixed = false;
  return name === "pop" ? host.either(list.items) : UNKNOWN;
}

export function dictMethod<K extends Kinds>(host: Host<K>, dict: Dict<K>, name: string, args: Arguments<K>): Value<K> {
  const [index = UNKNOWN, fallback] = args.positional;
  const key = textIn(index);
  const values = (): Value<K> => host.either([...dict.entries.values(), ...dict.rest]);
  if (name === "update") update(dict, args);
  if (name === "values") return listOf<K>(values());
  if (name === "items") return listOf<K>(tupleOf<K>(UNKNOWN, values()));
  if (name === "copy") return host.isExact ? dictOf<K>(dict.entries) : dict;
  if (!/^(?:get|pop|setdefault)$/.test(name)) return UNKNOWN;
  const held = host.isExact && key !== null ? dict.entries.get(key) : undefined;
  if (name === "setdefault" && fallback && !held) store(host, dict, key, fallback);
  if (!host.isExact) return host.either([indexInto(host, dict, index, false), fallback ?? UNKNOWN]);
  if (name === "pop" && key !== null) dict.entries.delete(key);
  return held ?? fallback ?? constant(null);
}
