import type { Call, Expression, FunctionDefinition } from "../ast.ts";

/** The types that a host adds: its own kinds of value, and what it keeps of a file and of a class. */
export interface Kinds {
  value: { is: string };
  module: { text: string };
  class: unknown;
}

/** What an expression may hold, as far as reading tells. Nothing is run. */
export type Value<K extends Kinds> = Plain<K>[keyof Plain<K>] | K["value"];

interface Plain<K extends Kinds> {
  unknown: { is: "unknown" };
  constant: Constant;
  list: List<K>;
  dict: Dict<K>;
  function: Callable<K>;
  method: { is: "method"; receiver: Value<K>; name: string };
  either: { is: "either"; options: Value<K>[] };
}

export interface Constant {
  is: "constant";
  value: string | number | boolean | null;
}

/** With `fixed`, the items are its positions; else they are what any item may be. */
export interface List<K extends Kinds> {
  is: "list";
  items: Value<K>[];
  fixed: boolean;
  /** Known to be a list or a tuple, and no generator. */
  stored?: boolean;
}

export interface Dict<K extends Kinds> {
  is: "dict";
  entries: Map<string, Value<K>>;
  /** The values under keys that are not known. */
  rest: Value<K>[];
}

export type Signature = Pick<FunctionDefinition, "name" | "parameters" | "decorators" | "body">;

export interface Callable<K extends Kinds> extends Signature {
  is: "function";
  module: K["module"];
  closure: Scope<K> | null;
  self: Value<K> | null;
  owner: K["class"] | null;
}

export interface Scope<K extends Kinds> {
  module: K["module"];
  variables: Map<string, Value<K>>;
  outer: Scope<K> | null;
  /** The function that it belongs to; null in a module or a class body. */
  callable: Callable<K> | null;
  /** The class whose body this is. */
  class: K["class"] | null;
  results: Value<K>[];
}

export interface Written<K extends Kinds, Node extends Expression = Expression> {
  scope: Scope<K>;
  node: Node;
}

export interface Arguments<K extends Kinds> {
  positional: Value<K>[];
  named: Map<string, Value<K>>;
  /** Where the call is written; null for one that the host makes. */
  written: Written<K, Call> | null;
}

export const UNKNOWN = { is: "unknown" } as const;
export const constant = (value: Constant["value"]): Constant => ({ is: "constant", value });
export const listOf = <K extends Kinds>(...items: Value<K>[]): List<K> => ({ is: "list", items, fixed: false });
export const tupleOf = <K extends Kinds>(...items: Value<K>[]): List<K> => ({ is: "list", items, fixed: true });

export function dictOf<K extends Kinds>(entries: Iterable<[string, Value<K>]> = []): Dict<K> {
  return { is: "dict", entries: new Map(entries), rest: [] };
}

/** `value.is === kind`, which TypeScript cannot narrow by while the host's kinds are open. */
export function is<K extends Kinds, Kind extends keyof Plain<K>>(value: Value<K>, kind: Kind): value is Plain<K>[Kind] {
  return value.is === kind;
}

export function optionsOf<K extends Kinds>(value: Value<K>): Value<K>[] {
  return is(value, "either") ? value.options : [value];
}

/** A text, or a number as `str()` spells it. */
export function textIn(value: Value<Kinds> | undefined): string | null {
  const held = value && is<Kinds, "constant">(value, "constant") ? value.value : null;
  return typeof held === "string" || typeof held === "number" ? String(held) : null;
}
