import { type Call, type Expression, isConstant, keyword, lastName, textOf } from "../../python/ast.ts";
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
}

export interface Model {
  name: string;
  appLabel: string;
  table: string;
  /** Null for a model of an installed package, of which only the name is known. */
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

const KINDS: [RegExp, FieldKind][] = [
  [/^GenericForeignKey$/, "generic-key"],
  [/^GenericRelation$/, "generic-relation"],
  [/OneToOneField$/, "one-to-one"],
  [/ForeignKey$|^ParentalKey$/, "foreign-key"],
  [/ManyToManyField$/, "many-to-many"],
  [/Field$/, "plain"],
];

/** The field that an assignment in a model's body declares, if it declares one. `bases` are those of a field class of the project. */
export function toField(
  name: string,
  call: Call,
  bases: string[],
  declaredIn: PythonClass,
  model: Model,
): Field | null {
  const names = [lastName(call), ...bases.map((base) => base.split(".").at(-1) ?? "")];
  const kind = KINDS.find(([pattern]) => names.some((candidate) => pattern.test(candidate)))?.[1];
  if (!kind) return null;
  const usual = kind === "plain" ? name : kind === "foreign-key" || kind === "one-to-one" ? `${name}_id` : null;
  return { name, kind, column: usual && (textOf(keyword(call, "db_column")) ?? usual), call, declaredIn, model };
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
    const option = owner.inner("Meta")?.assigned(name);
    if (option) return option;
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
