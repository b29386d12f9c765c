// What an expression stands for, as far as the names in its own function and module tell.

import { dottedName, type Expression, flatten, lastName } from "../../python/ast.ts";
import type { Definition } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import type { Model } from "../django/model.ts";
import type { Models } from "../django/models.ts";
import { relationOf } from "../django/relations.ts";
import { methodOf, Routine } from "./routine.ts";

export type Meaning =
  | { is: "module"; module: Module }
  | { is: "class"; class: PythonClass }
  | { is: "routine"; routine: Routine }
  /** Dotted, with `()` for each call: `requests.Session().get`. */
  | { is: "external"; name: string }
  /** `built` is the call of the class that made it. */
  | { is: "instance"; class: PythonClass; built?: Expression }
  /** A manager or a queryset. `links` is true of a many-to-many manager. */
  | { is: "rows"; model: Model; manager?: PythonClass; links?: boolean };

/** Where an expression stands: in a module, or before one of a function's actions. */
export interface Scope {
  module: Module;
  routine?: Routine;
  at?: number;
}

const MAX_HOPS = 16;
const GIVES_ROWS =
  /^(?:all|filter|exclude|order_by|distinct|annotate|only|defer|using|iterator|select_\w+|prefetch_related)$/;
const GIVES_ROW = /^(?:get|first|last|latest|earliest|create)$/;

export class Meanings {
  private readonly models: Models;
  private hops = 0;

  constructor(models: Models) {
    this.models = models;
  }

  of(expression: Expression, scope: Scope): Meaning | null {
    if (this.hops > MAX_HOPS) return null;
    this.hops += 1;
    const meaning = this.read(expression, scope);
    this.hops -= 1;
    return meaning;
  }

  private read(expression: Expression, scope: Scope): Meaning | null {
    if (expression.is === "name") return this.named(expression.name, scope);
    if (expression.is === "call") return this.returned(expression, scope);
    if (expression.is === "attribute") return this.member(this.of(expression.object, scope), expression.name);
    const object = expression.is === "index" ? this.of(expression.object, scope) : null;
    if (object?.is === "external") return { is: "external", name: `${object.name}[]` };
    return expression.is === "index" && expression.slice ? object : null;
  }

  private named(name: string, { module, routine, at }: Scope): Meaning | null {
    const { codebase } = this.models;
    const actions = routine?.actions ?? [];
    for (let index = (at ?? actions.length) - 1; index >= 0; index--) {
      const action = actions[index];
      const entry = action?.is === "import" && action.names.find(({ bound }) => bound === name);
      if (entry) return this.defined(codebase.imported(module, entry));
      if (action?.is !== "bind") continue;
      if (action.target.is === "sequence" && action.target.items.some((item) => dottedName(item) === name)) return null;
      if (dottedName(action.target) !== name) continue;
      const value = this.of(action.value, { module, routine, at: index } as Scope);
      return action.each ? rowOf(value) : value;
    }
    const position = routine?.definition.parameters.findIndex((parameter) => parameter.name === name) ?? -1;
    if (position < 0) return this.defined(codebase.lookUp(module, name));
    if (position > 0 || !routine?.owner) return null;
    return name === "self" || name === "cls"
      ? { is: name === "cls" ? "class" : "instance", class: routine.owner }
      : null;
  }

  private defined(definition: Definition | null): Meaning | null {
    if (definition?.is === "variable") return this.of(definition.assignment.value, { module: definition.module });
    if (definition?.is !== "function") return definition;
    return { is: "routine", routine: new Routine(definition.module, definition.definition, null) };
  }

  private member(owner: Meaning | null, name: string): Meaning | null {
    if (!owner || owner.is === "routine") return null;
    if (owner.is === "module" || owner.is === "external")
      return this.defined(this.models.codebase.memberOf(owner, name));
    const type = owner.is === "rows" ? owner.manager : owner.class;
    const routine = type && methodOf(type, name);
    if (routine) return { is: "routine", routine };
    if (!type || owner.is === "rows") return null;
    const model = this.models.of(type);
    const relation = model && owner.is === "instance" ? relationOf(this.models, model, name) : null;
    if (relation?.target) {
      const rows: Meaning = { is: "rows", model: relation.target, links: relation.field.kind === "many-to-many" };
      return relation.toMany ? rows : rowOf(rows);
    }
    const value = this.assigned(type, name);
    if (!model || owner.is !== "class") return value;
    if (value?.is === "instance" && value.class.extendsExternal(/Manager$/))
      return { is: "rows", model, manager: value.class };
    return name === "objects" ? { is: "rows", model } : value;
  }

  /** In the class's body, or to `self` in `__init__`. */
  private assigned(type: PythonClass, name: string): Meaning | null {
    const routine = methodOf(type, "__init__");
    const at = routine?.actions.findLastIndex(
      (action) => action.is === "bind" && dottedName(action.target) === `self.${name}`,
    );
    const action = routine?.actions[at ?? -1];
    if (routine && action?.is === "bind")
      return this.of(action.value, { module: routine.module, routine, at } as Scope);
    const member = type.member(name);
    return member?.binding.is === "assignment" ? this.of(member.binding.value, { module: member.owner.module }) : null;
  }

  private returned(call: Expression & { is: "call" }, scope: Scope): Meaning | null {
    const name = lastName(call);
    const owner = call.callee.is === "attribute" ? this.of(call.callee.object, scope) : null;
    if (owner?.is === "rows" && GIVES_ROWS.test(name)) return { is: "rows", model: owner.model };
    if (owner?.is === "rows" && GIVES_ROW.test(name)) return rowOf(owner);
    if (call.args[0] && call.callee.is === "name" && /^(?:get_object_or_404|list)$/.test(name)) {
      const first = this.of(call.args[0].value, scope);
      if (name === "list") return first?.is === "rows" ? first : null;
      return first?.is === "class" ? { is: "instance", class: first.class } : rowOf(first);
    }
    const callee = call.callee.is === "attribute" ? this.member(owner, name) : this.of(call.callee, scope);
    if (callee?.is === "external") return { is: "external", name: `${callee.name}()` };
    if (callee?.is === "class") return { is: "instance", class: callee.class, built: call };
    if (callee?.is !== "routine") return null;
    const { routine } = callee;
    const [only, another] = flatten(routine.definition.body).filter((statement) => statement.is === "return");
    return only && !another ? this.of(only.value, { module: routine.module, routine }) : null;
  }
}

function rowOf(rows: Meaning | null): Meaning | null {
  return rows?.is === "rows" && rows.model.class ? { is: "instance", class: rows.model.class } : null;
}
