import type { Call, Expression, FunctionDefinition } from "../../../python/ast.ts";
import type { Definition } from "../../code/codebase.ts";
import type { Module } from "../../code/module.ts";
import type { PythonClass } from "../../code/python-class.ts";

/** A call, and the module in which the names of its arguments are written. */
export interface Route {
  module: Module;
  call: Call;
}

export interface ViewCandidate {
  view: Definition;
  /** The `as_view(...)` call, whose keywords override the class's attributes. */
  route: Route | null;
  /** The method that answers, where the route names one of an object, such as a ModelAdmin's. */
  method?: string;
}

/** Where an expression of a URLconf stands. */
export interface Scope {
  module: Module;
  function?: FunctionDefinition;
  /** The class whose body holds the expression, and the object that `self` is. */
  owner?: PythonClass;
  self?: ObjectValue;
  /** Arguments, and the variables of the loops around. */
  bound?: ReadonlyMap<string, Value[]>;
  /** The call that entered the function. */
  caller?: Term<Call>;
}

export interface Term<Kind extends Expression = Expression> {
  scope: Scope;
  expression: Kind;
}

/** A class of the project, or with `made` an instance of it. */
export interface ObjectValue {
  is: "object";
  class: PythonClass;
  made?: Term<Call>;
}

export type Value =
  | ObjectValue
  | { is: "text"; text: string }
  | { is: "items"; items: Value[][] }
  | { is: "written"; term: Term }
  | { is: "function"; scope: Scope; definition: FunctionDefinition }
  | { is: "view"; candidate: ViewCandidate }
  | { is: "module"; module: Module }
  | { is: "external"; name: string };

/** What a value is as the view of a route. */
export function asView(value: Value): ViewCandidate | null {
  if (value.is === "view") return value.candidate;
  if (value.is === "external") return { view: value, route: null };
  if (value.is === "object") return { view: { is: "class", class: value.class }, route: null };
  if (value.is !== "function") return null;
  const { scope, definition } = value;
  return scope.self && scope.self.class.member(definition.name)?.binding === definition
    ? { view: { is: "class", class: scope.self.class }, route: null, method: definition.name }
    : { view: { is: "function", module: scope.module, definition }, route: null };
}
