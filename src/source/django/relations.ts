import { isConstant, textOf } from "../../python/ast.ts";
import type { Module } from "../code/module.ts";
import { builtInModels } from "./built-in-models.ts";
import { type Field, fieldOption, isA, type Model, metaOption, type Relation } from "./model.ts";
import { COMPUTED, MODEL_FILE, type ModelIndex } from "./model-index.ts";
import type { Models } from "./models.ts";
import { tableName } from "./table-name.ts";

/** For each name, its relation, or how many models had been read when it was not found. */
const found = new WeakMap<Model, Map<string, Relation | number>>();
/** Most names that are looked for are no relation, and a larger project is not read whole for each. */
const SMALL_PROJECT_FILES = 300;

/** The relation that an attribute of a model is, in either direction. */
export function relationOf(models: Models, model: Model, name: string): Relation | null {
  const known = found.get(model) ?? new Map<string, Relation | number>();
  found.set(model, known);
  const before = known.get(name);
  if (typeof before === "object") return before;
  if (before === models.classesRead) return null;
  const field = model.fields.get(name);
  const relation = field ? forward(models, field) : reverseNamed(models, model, name);
  known.set(name, relation ?? models.classesRead);
  return relation;
}

export function forward(models: Models, field: Field): Relation | null {
  if (field.kind === "plain") return null;
  const toMany = field.kind === "many-to-many" || field.kind === "generic-relation";
  return {
    name: field.name,
    queryName: field.name,
    field,
    reverse: false,
    toMany,
    target: field.kind === "generic-key" ? null : models.targetOf(field),
  };
}

/** The way back along a field; null when it has none, as with `related_name="+"`. */
export function reverse(field: Field): Relation | null {
  if (field.kind !== "foreign-key" && field.kind !== "one-to-one" && field.kind !== "many-to-many") return null;
  const { model } = field;
  const lower = model.name.toLowerCase();
  const fill = (template: string | null): string | null =>
    template?.replace(/%\((?:class|model_name)\)s/g, lower).replaceAll("%(app_label)s", model.appLabel.toLowerCase()) ??
    null;
  const given = fill(textOf(fieldOption(field, "related_name")) ?? textOf(metaOption(model, "default_related_name")));
  const written = fieldOption(field, "related_name");
  const isUnread = written !== null && written.is !== "text" && !isConstant(written, "None");
  if (given?.endsWith("+") || isUnread || (field.tags && !given)) return null;
  const toMany = field.kind !== "one-to-one";
  const queryName = fill(textOf(fieldOption(field, "related_query_name"))) ?? given ?? lower;
  return { name: given ?? (toMany ? `${lower}_set` : lower), queryName, field, reverse: true, toMany, target: model };
}

function reverseNamed(models: Models, model: Model, name: string): Relation | null {
  if (name.startsWith("_") || !/^\w+$/.test(name)) return null;
  const among = (candidates: Model[]): Relation | undefined =>
    candidates
      .flatMap((candidate) => [...candidate.fields.values()].filter((field) => field.model === candidate))
      .flatMap((field) => reverse(field) ?? [])
      .find((relation) => {
        const target = relation.name === name ? models.targetOf(relation.field) : null;
        return target !== null && isA(model, target);
      });
  const mentioning = (index: ModelIndex): Module[] => [
    ...index.modules("class", name.replace(/_set$/, "")),
    ...index.modules("related", (written) => written === COMPUTED || fits(written, name.toLowerCase())),
  ];
  const declaring = (modules: Module[], indexes: ModelIndex[]): Model[] =>
    modules
      .flatMap((module) => models.withAbstractIn(module))
      .flatMap((one) => (one.abstract ? (mayName(one, name) ? madeOf(models, one, indexes) : []) : [one]));
  const [modelFiles, otherFiles, installed] = models.indexes;
  const mayBeElsewhere = (): boolean =>
    name.endsWith("_set") ||
    !MODEL_FILE.test(model.class?.module.file ?? "models.py") ||
    models.codebase.appFiles().length <= SMALL_PROJECT_FILES;
  const places = [
    (): Model[] => (model.class ? models.in(model.class.module) : []),
    (): Model[] => declaring(mentioning(modelFiles), [modelFiles]),
    (): Model[] => (name === "user_set" ? [models.userModel()] : models.in(builtInModels()).filter(isNotUser)),
    (): Model[] => models.known(),
    (): Model[] =>
      mayBeElsewhere() ? declaring([...mentioning(modelFiles), ...mentioning(otherFiles)], models.indexes) : [],
    (): Model[] => declaring(mentioning(installed), [modelFiles, installed]),
  ];
  for (const candidates of places) {
    const relation = among(candidates());
    if (relation) return relation;
  }
  return null;
}

/** Django's User may be swapped for the project's. */
function isNotUser({ table }: Model): boolean {
  return table !== "auth_user";
}

/** Whether a related name, in which `%(class)s` and the like stand for any word, can come out as `name`. */
function fits(written: string, name: string): boolean {
  if (!written.includes("%(")) return written === name;
  return new RegExp(
    `^${written
      .split(/%\(\w+\)s/)
      .map((part) => part.replace(/\W/g, "-"))
      .join("\\w+")}$`,
  ).test(name);
}

function mayName(base: Model, name: string): boolean {
  return [...base.fields.values()].some((field) => {
    const written = textOf(fieldOption(field, "related_name") ?? metaOption(base, "default_related_name"));
    return written !== null && fits(written, name);
  });
}

/** The concrete models that are made of an abstract one. */
function madeOf(models: Models, base: Model, indexes: ModelIndex[]): Model[] {
  return indexes
    .flatMap((index) => index.modules("base", base.name))
    .flatMap((module) => models.withAbstractIn(module))
    .filter(({ class: own }) =>
      own?.bases.some((one) => (one.isTemplate ? one.bases : [one]).some((type) => type === base.class)),
    )
    .flatMap((one) => (one.abstract ? madeOf(models, one, indexes) : [one]));
}

/** The join table of a many-to-many field. */
export function throughTable(models: Models, field: Field): string {
  return (
    models.throughOf(field)?.table ??
    textOf(fieldOption(field, "db_table")) ??
    tableName(`${field.model.table}_${field.name}`, models.maxNameLength)
  );
}

export function isNullable({ field, reverse: backwards }: Relation): boolean {
  return backwards || isConstant(fieldOption(field, "null"), "True");
}

/** Whether `select_related` can follow it. */
export function isJoinable({ toMany, target }: Relation): boolean {
  return !toMany && target !== null;
}
