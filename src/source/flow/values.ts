import type { Call, Expression } from "../../python/ast.ts";
import * as python from "../../python/evaluator/values.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import type { Model, Relation } from "../django/model.ts";
import { mergeAlike } from "./merge.ts";

/** What reading a view adds to the values of plain Python. */
export interface Kinds {
  module: Module;
  class: PythonClass;
  value:
    | Rows
    | Row
    | Instance
    | StandIn
    | { is: "request" }
    | { is: "module"; module: Module }
    | { is: "external"; name: string }
    | { is: "class"; class: PythonClass }
    | { is: "model"; model: Model }
    | { is: "super"; self: Value; after: PythonClass }
    | { is: "partial"; call: (args: Arguments) => Value } // what `functools.partial` or `attrgetter` gives
    | { is: "wrapper"; content: Value } // a Paginator, a Page or a FilterSet
    | { is: "prefetch"; lookup: string; attribute: string | null; rows: Rows | null };
}

export type Value = python.Value<Kinds>;
export type Callable = python.Callable<Kinds>;
export type List = python.List<Kinds>;
export type Dict = python.Dict<Kinds>;
export type Arguments = python.Arguments<Kinds>;
export type Written<Node extends Expression = Expression> = python.Written<Kinds, Node>;

export interface Scope extends python.Scope<Kinds> {
  /** The querysets among its function's arguments. */
  handed?: Queryset[];
}

export interface Instance {
  is: "object";
  class: PythonClass;
  attributes: Map<string, Value>;
}

/** An object of a package, whose behaviour a framework tells. */
export interface StandIn {
  is: "stand-in";
  /** Null for an attribute that is not modelled. */
  attribute(name: string, written: Written | null): Value | null;
  /** What calling it gives. */
  call?(args: Arguments): Value;
  /** What a loop over it gets. */
  item?(): Value;
}

/** A place where a call could be added to a queryset. */
export interface Spot {
  scope: Scope;
  start: Expression;
  /** The last expression of the chain that is still a plain queryset. */
  tip: Expression;
  /** Whether the model is named here, so that it is the same for every caller. */
  namesModel: boolean;
  /** Whether the tip is a model class, as in `get_object_or_404(Book, ...)`. */
  isClass: boolean;
  /** Whether its function hands the queryset on, unevaluated, to whoever calls it. */
  returned: boolean;
  /** The methods called on the queryset on its way here, and on what goes on from here. Absent where it is built. */
  methods?: Set<string>;
}

/** One queryset, from where it is made through all that is derived from it. */
export interface Queryset {
  model: Model;
  /** Where it is built, if the project spells that. */
  spots: Spot[];
  /** The view or admin class that makes it, when the project does not spell it out. */
  madeBy: { class: PythonClass; as: "view" | "admin" | "inline" } | null;
  /** The view or admin class whose `get_queryset()` gives it. */
  servedBy: PythonClass | null;
  /** A package's mixin or filter backend that it passes through, and that may treat each request differently. */
  unreadFilter: string | null;
  /** Every method of Django's that is called on it or on what is derived from it. */
  methods: Set<string>;
  /** The lookups that any of those prefetches with a queryset of its own. */
  customPrefetches: Set<string>;
  /** Whether a method is called that only its manager has, and where that method starts its chain. */
  usesManagerMethod: boolean;
  inManager: Written | null;
  /** Code that it passes through and that could not be read. */
  unread: string[];
  inLoop: boolean;
  /** The querysets of it that are fetched, each by the place where that first happens. */
  fetches: Map<Rows, object | null>;
  /** Set when it is made by `row.relation`. */
  related: Relation | null;
  /** It is kept, as in an attribute, after so many calls. Its readers share one fetch, which a further call would repeat. */
  keptAfter: number | null;
  /** Its rows are put in a cache or pickled, with all that they have loaded. */
  isStored: boolean;
  /** The chain that builds it ends in a call such as `exists()`, so it never gives model instances. */
  isUsedUp: boolean;
  /** Its calls of `only()` and `defer()`, on any branch. `names` is null where reading cannot tell them all. */
  partialLoads: { method: "only" | "defer"; names: string[] | null }[];
  /** Given to a `Prefetch`. */
  inPrefetch: boolean;
  /** The choices of a form's field. */
  choices: boolean;
}

/** What a queryset loads along with its rows. */
export interface Loading {
  selected: string[];
  selectsAll: boolean;
  /** By lookup, ending in the `to_attr` if there is one. */
  prefetched: Map<string, { relation: string; rows: Rows | null }>;
  only: { names: string[]; written: Written<Call> | null } | null;
  deferred: { name: string; written: Written<Call> | null }[];
  /** What its SQL must show, which tells it from the queryset of another branch. */
  marks: Mark[];
  /** The methods that led to it. */
  called: string[];
  /** The places that it has passed since it was built. */
  trail: Spot[];
}

export interface Mark {
  is: "none" | "filter" | "exclude" | "order" | "annotation";
  lookup: string;
  value: Value;
  /** Set under an `if`. */
  optional?: boolean;
}

export interface Rows {
  is: "rows";
  model: Model;
  queryset: Queryset;
  loading: Loading;
  /** The project's manager or queryset classes whose methods it has. */
  classes: PythonClass[];
  isManager: boolean;
  /** Set for `row.relation`, and for a filter on a row. Once narrowed, it no longer reads what was prefetched. */
  link: Link | null;
}

export interface Link {
  row: Row;
  relation: Relation;
  narrowed: boolean;
  /** Made by `filter(key=row)`, after which Django does not remember the row. */
  byFilter?: boolean;
  byFilterAlone?: boolean;
  /** The calls that narrow it, as source text. */
  narrowing: string[];
  /** Named as in `book.reviews(manager="hidden")`. */
  manager?: string;
}

export interface Row {
  is: "row";
  model: Model;
  /** Null when it is not known where the row came from. */
  queryset: Queryset | null;
  loading: Loading;
  /** The relations that lead to it from a row of its source. */
  path: Relation[];
  /** Made by calling its model, and so from no queryset. */
  isNew?: boolean;
  /** One of many, as in a loop. */
  many: boolean;
  /** The row that it was reached from along a reverse relation, which Django remembers. */
  from: { row: Row; relation: Relation } | null;
}

export const UNKNOWN: Value = python.UNKNOWN;
export const REQUEST: Value = { is: "request" };
export const NO_LOADING: Loading = {
  selected: [],
  selectsAll: false,
  prefetched: new Map(),
  only: null,
  deferred: [],
  marks: [],
  called: [],
  trail: [],
};
/** Stands for the model of a queryset that reading cannot name. The SQL that it fits tells. */
export const ANY_MODEL: Model = {
  name: "",
  appLabel: "",
  table: "",
  class: null,
  abstract: false,
  proxyOf: null,
  parents: [],
  fields: new Map(),
};
const MAX_OPTIONS = 8;
const MAX_CONSTANTS = 40;

export function either(values: Value[]): Value {
  const [first = UNKNOWN] = values;
  if (first.is !== "either" && values.every((value) => value === first)) return first;
  const telling: Value[] = [];
  const plain: Value[] = [];
  for (const value of values)
    for (const option of optionsOf(value)) {
      const into = option.is === "unknown" || option.is === "constant" ? plain : telling;
      if (!into.includes(option)) into.push(option);
    }
  const kept = mergeAlike(telling).slice(0, MAX_OPTIONS).concat(plain.slice(0, MAX_CONSTANTS));
  return kept.length > 1 ? { is: "either", options: kept } : (kept[0] ?? UNKNOWN);
}

export function each(value: Value, change: (option: Value) => Value): Value {
  return value.is === "either" ? either(value.options.map(change)) : change(value);
}

export const { constant, textIn } = python;
export const optionsOf = python.optionsOf<Kinds>;
export const listOf = python.listOf<Kinds>;
export const tupleOf = python.tupleOf<Kinds>;
export const dictOf = python.dictOf<Kinds>;
export const given = (...positional: Value[]): Arguments => ({ positional, named: new Map(), written: null });

/** A row of which only the model is known. */
export function anyRow(model: Model): Row {
  return { is: "row", model, queryset: null, loading: NO_LOADING, path: [], many: false, from: null };
}

/** The same for every reading of one queryset in the source. */
export function birthOf(queryset: Queryset): object {
  return queryset.spots[0]?.start ?? queryset.madeBy?.class ?? queryset;
}

export function newView(type: PythonClass): Instance {
  return { is: "object", class: type, attributes: new Map([["request", REQUEST]]) };
}

/** Every text that a value or the items of a list may be. */
export function textsIn(value: Value | undefined): string[] {
  if (!value) return [];
  if (value.is === "list" || value.is === "either")
    return (value.is === "list" ? value.items : value.options).flatMap(textsIn);
  return [textIn(value) ?? []].flat();
}

export function isTrue(value: Value | undefined): boolean {
  return value?.is === "constant" && value.value === true;
}

/** Whether reading has lost track of what a value is. */
export function isLost({ is }: Value): boolean {
  return is === "unknown" || is === "method";
}

export function isNone(value: Value | undefined): boolean {
  return value?.is === "constant" && value.value === null;
}

export function argument({ positional, named }: Arguments, position: number, name: string): Value | undefined {
  return named.get(name) ?? positional[position];
}

export function lookupOf(path: Relation[]): string {
  return path.map(({ name }) => name).join("__");
}
