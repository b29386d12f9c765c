import { subclassOf } from "../code/factories.ts";
import type { Model } from "./model.ts";
import type { Models } from "./models.ts";

const ABSTRACT = /\babstract\s*=\s*True/;
const AFFIX = /^(?:Abstract|Base)+|(?:Abstract|Base|Mixin)+$/g;
/** Fewer columns than this are alike by chance. */
const TELLING_COLUMNS = 3;

/** The model that a table's columns fit, made from the one abstract class that declares them. */
export function modelWithColumns(models: Models, table: string, columns: string[]): Model | null {
  const wanted = columns.filter((column) => column !== "id");
  const names = wanted.map((column) => column.replace(/_id$/, "").replace(/\W/g, "."));
  const declares = new RegExp(`^[ \\t]+(?:${names.join("|")})\\s*[:=]`, "m");
  const { codebase } = models;
  const fitting = (wanted.length > 0 ? codebase.filesWith(/./, ABSTRACT) : [])
    .filter((file) => declares.test(codebase.text(file) ?? ""))
    .flatMap((file) => codebase.module(file) ?? [])
    .flatMap((module) => codebase.classesIn(module))
    .flatMap((type) => models.of(type) ?? [])
    .filter(
      (base) => base.abstract && columnsOf(base).length > 0 && columnsOf(base).every((one) => wanted.includes(one)),
    );
  const named = fitting.filter((base) => table.endsWith(`_${plainName(base).toLowerCase()}`));
  const exact = fitting.filter(
    (base) =>
      columnsOf(base).length === wanted.length &&
      (wanted.length >= TELLING_COLUMNS || table.startsWith(`${base.appLabel}_`)),
  );
  const [base, another] = named.length > 0 ? named : exact;
  if (!base || another) return null;
  const prefix = table.startsWith(`${base.appLabel}_`) ? base.appLabel : table.replace(/_[^_]*$/, "");
  const rest = table.slice(prefix.length + 1) || table;
  const name = named.length > 0 ? plainName(base) : rest.charAt(0).toUpperCase() + rest.slice(1);
  const model = madeFrom(models, base, name);
  return model && Object.assign(model, { appLabel: prefix, table });
}

/** The usual names of the abstract class that a model is made from. */
export function isAbstractNameFor(name: string, candidate: string): boolean {
  return candidate !== name && candidate.replace(new RegExp(AFFIX, "gi"), "") === name;
}

export function madeFrom(models: Models, base: Model, name = plainName(base)): Model | null {
  return base.class && models.of(subclassOf(models.codebase, base.class, name));
}

/** Whether a model's own table has just these columns. */
export function hasColumns(model: Model, columns: string[]): boolean {
  const own = columnsOf(model);
  return (
    own.length > 0 &&
    own.sort().join() ===
      columns
        .filter((column) => column !== "id")
        .sort()
        .join()
  );
}

function columnsOf(model: Model): string[] {
  return [...model.fields.values()].flatMap(({ column, model: holder }) =>
    column && column !== "id" && holder === model ? [column] : [],
  );
}

function plainName({ name }: Model): string {
  return name.replace(AFFIX, "");
}
