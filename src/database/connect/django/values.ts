import type { Statement } from "../../../python/ast.ts";
import type * as python from "../../../python/evaluator/values.ts";

/** What reading settings adds to the values of plain Python. A path is plain text. */
export interface Kinds {
  module: Module;
  class: never;
  value: { is: "environ" } | { is: "module"; file: string };
}

export interface Module {
  file: string;
  text: string;
  body: Statement[];
  /** Its globals, which an included file shares with the one that includes it. */
  names: Map<string, Value>;
}

export type Value = python.Value<Kinds>;
export type Scope = python.Scope<Kinds>;
export type Arguments = python.Arguments<Kinds>;

/** DATABASES or a part of it, once read. `undefined` is a value that only running the code would tell. */
export type Setting = string | null | undefined | Map<string, Setting>;

/** The key under which a database's settings keep the URL they came from. */
export const URL_KEY = "<url>";
