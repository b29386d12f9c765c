import { type Call, type Expression, isConstant, keyword } from "../../python/ast.ts";
import type { Placed } from "../code/constants.ts";
import type { PythonClass } from "../code/python-class.ts";

export type FieldKind = "plain" | "foreign-key" | "one-to-one" | "many-to-many" | "generic-key" | "generic-relation";

export interface Field {
  name: string;
  kind: FieldKind;
  /** Null for a field that has none. */
  column: string | null;
  /** Its declaration; null for what Django adds, such as `id` and the link to a parent. */
  call: Call | null;
  declaredIn: PythonClass | null;
  /** The concrete model whose table holds it. */
  model: Model;
  /** What names a relation's target, and its join model. */
  to?: Placed | null;
  through?: Placed | null;
  /** A TaggableManager of django-taggit. */
  tags?: boolean;
}

export interface Model {
  name: string;
  appLabel: string;
  table: string;
  /** Null for Django's own models, and for a package's whose source is not at hand: of those, only the name is known. */
  class: PythonClass | null;
  abstract: boolean;
  /** The model that it is a proxy of. */
  proxyOf: Model | null;
  /** The concrete models that it extends, each with a table of its own. */
  parents: Model[];
  /** Inherited ones too. */
  fields: Map<string, Field>;
}

/** One step of a lookup such as `author__books`. */
export interface Relation {
  /** The attribute, as `prefetch_related` spells it. */
  name: string;
  /** As `select_related` and `filter` spell it. */
  queryName: string;
  field: Field;
  reverse: boolean;
  toMany: boolean;
  /** Null for a generic key. */
  target: Model | null;
}

export function fieldOption(field: Field, name: string): Expression | null {
  return field.call && keyword(field.call, name);
}

export function isPrimaryKey(field: Field): boolean {
  return field.call === null || isConstant(fieldOption(field, "primary_key"), "True");
}

/** An option of the model's Meta, or of the Meta that it inherits. */
export function metaOption(model: Model, name: string): Expression | null {
  for (const owner of model.class?.lineage ?? []) {
    const option = owner.inner("Meta")?.member(name)?.binding;
    if (option?.is === "assignment") return option.value;
  }
  return null;
}

export function concrete(model: Model): Model {
  return model.proxyOf ? concrete(model.proxyOf) : model;
}

/** Whether a row of `model` is also one of `other`. */
export function isA(model: Model, other: Model): boolean {
  return model.table === other.table || concrete(model).parents.some((parent) => isA(parent, other));
}

export function fieldByColumn(model: Model, column: string): Field | undefined {
  return [...model.fields.values()].find((field) => field.column === column);
}

/** The name of the first manager that a model declares. */
export function defaultManager(model: Model): string {
  for (const owner of model.class?.lineage ?? [])
    for (const name of owner.bindings.keys()) {
      const value = owner.assigned(name);
      if (value?.is === "call" && /Manager|as_manager/.test(owner.module.source(value.callee))) return name;
    }
  return "objects";
}
