import { isConstant, textOf } from "../../python/ast.ts";
import { type Field, fieldOption, isA, type Model, metaOption, type Relation } from "./model.ts";
import { MODEL_FILE, type Models } from "./models.ts";
import { tableName } from "./table-name.ts";

const found = new WeakMap<Model, Map<string, Relation | null>>();

/** The relation that an attribute of a model is, in either direction. */
export function relationOf(models: Models, model: Model, name: string): Relation | null {
  const known = found.get(model) ?? new Map<string, Relation | null>();
  found.set(model, known);
  if (!known.has(name)) {
    const field = model.fields.get(name);
    known.set(
      name,
      field ? forward(models, field) : (permissionsOf(models, model, name) ?? reverseNamed(models, model, name)),
    );
  }
  return known.get(name) ?? null;
}

/** The relations that a user has from Django's PermissionsMixin, whose source is not the project's. */
function permissionsOf(models: Models, model: Model, name: string): Relation | null {
  const target = name === "groups" ? "Group" : name === "user_permissions" ? "Permission" : null;
  const isUser =
    target && (model.table === "auth_user" || model.class?.extendsExternal(/(?:AbstractUser|PermissionsMixin)$/));
  if (!isUser) return null;
  const field: Field = { name, kind: "many-to-many", column: null, call: null, declaredIn: null, model };
  return { name, queryName: name, field, reverse: false, toMany: true, target: models.labelled("auth", target) };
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
  if (given?.endsWith("+")) return null;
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
  // With %(class)s, the name is made of the class's and is not in the text whole.
  const mentions = new RegExp(
    `related_name\\s*=\\s*["'](?:${name}["']|[^"']*%\\()|^class (?:${name.replace(/_set$/, "").replace(/e?s$/, "(?:e?s)?").replaceAll("_", "|")})\\b`,
    "im",
  );
  const own = model.class ? among(models.in(model.class.module)) : undefined;
  return own ?? among(models.codebase.modulesWith(MODEL_FILE, mentions).flatMap((module) => models.in(module))) ?? null;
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
