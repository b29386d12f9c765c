import type { FunctionDefinition, Statement } from "../../python/ast.ts";
import type { Codebase } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import { type Action, actionsOf } from "./actions.ts";

/** A function or method of the project. */
export class Routine {
  readonly module: Module;
  readonly definition: FunctionDefinition;
  /** The class of `self`. */
  readonly owner: PythonClass | null;
  private read?: Action[];

  constructor(module: Module, definition: FunctionDefinition, owner: PythonClass | null) {
    this.module = module;
    this.definition = definition;
    this.owner = owner;
  }

  get actions(): Action[] {
    this.read ??= actionsOf(this.definition, this.module);
    return this.read;
  }
}

/** With `after`, as `super()` in that class would find it. */
export function methodOf(owner: PythonClass, name: string, after?: PythonClass): Routine | null {
  const member = owner.member(name, after);
  return member?.binding.is === "function" ? new Routine(member.owner.module, member.binding, owner) : null;
}

/** The innermost function around a line, if it has that name. */
export function routineAt(codebase: Codebase, file: string, line: number, name: string): Routine | null {
  const module = codebase.module(file);
  if (!module) return null;
  const search = (body: Statement[], owner: PythonClass | null): Routine | null => {
    const around = body.find(({ from, to }) => module.lineAt(from) <= line && line <= module.lineAt(to - 1));
    if (around?.is === "class") return search(around.body, codebase.classOf(module, around));
    if (around?.is === "function") return search(around.body, null) ?? new Routine(module, around, owner);
    if (around?.is === "if")
      return search(
        around.branches.flatMap((branch) => branch.body),
        owner,
      );
    return around?.is === "block" ? search(around.bodies.flat(), owner) : null;
  };
  const found = search(module.body, null);
  return found?.definition.name === name ? found : null;
}
