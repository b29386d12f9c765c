import { clip } from "../../common/wording.ts";
import type { IndexDefinition, Transform } from "../../database/store/tuning.ts";
import { indexName, type Names } from "./names.ts";

export type { Names };

export interface IndexAdvice extends IndexDefinition {
  /** An index that would serve, had its build not failed. */
  invalid: string | null;
  /** For an index of one column, the collation that SQLite's LIKE needs. */
  collation?: "nocase";
}

export interface IndexDescription {
  argument: string;
  summary: string;
  /** The entry for Meta.indexes. */
  declaration: string;
  /** The import lines that it needs beyond `models`. */
  imports: string[];
  /** Null when adding the declaration and migrating is all it takes. */
  caveat: string | null;
}

const OPERATOR_CLASSES = { btree: null, contains: null, prefix: "text_pattern_ops", trigram: "gin_trgm_ops" };
const FUNCTIONS = { upper: "Upper", lower: "Lower", date: "TruncDate", cast: "Cast", "json-key": null };

export function describeIndex(advice: IndexAdvice, names: Names): IndexDescription {
  const { table, columns, descending, method, transform, collation } = advice;
  const fields = columns.map((column) => names.field(table, column) ?? column);
  const argument = fields[0] ?? "";
  const operatorClass = OPERATOR_CLASSES[method];
  const gin = method === "trigram" || method === "contains";

  const signed = fields.map((field, at) => quote(descending.includes(columns[at] ?? "") ? `-${field}` : field));
  const keys = collation
    ? [`Collate(${quote(argument)}, "${collation}")`]
    : transform
      ? [
          operatorClass
            ? `OpClass(${expression(transform, argument)}, name="${operatorClass}")`
            : expression(transform, argument),
        ]
      : [`fields=[${signed.join(", ")}]`, ...(operatorClass ? [`opclasses=["${operatorClass}"]`] : [])];
  const declaration = `${gin ? "GinIndex" : "models.Index"}(${keys.join(", ")}, name="${indexName(advice)}")`;

  const fromPostgres = [...(gin ? ["GinIndex"] : []), ...(transform && operatorClass ? ["OpClass"] : [])];
  const wrapper = collation ? "Collate" : transform && FUNCTIONS[transform.kind];
  const imports = [
    ...(fromPostgres.length > 0 ? [`from django.contrib.postgres.indexes import ${fromPostgres.join(", ")}`] : []),
    ...(wrapper ? [`from django.db.models.functions import ${wrapper}`] : []),
  ];
  const model = names.model(table);
  const owner = model ? `${model}.Meta.indexes` : `Meta.indexes of the model for ${clip(table, 63)}`;
  const summary = advice.invalid
    ? `Rebuild the invalid index: REINDEX INDEX CONCURRENTLY ${advice.invalid}.`
    : `${betterRewrite(advice, argument) ?? "Add"} ${kindOfIndex(advice)} on ${fields.join(", ")} to ${owner}, and migrate.`;
  return { argument, summary, declaration, imports, caveat: caveatOf(advice) };
}

/** Whether it takes more than a list of fields. */
export function isSpecial({ method, transform, collation }: IndexAdvice): boolean {
  return transform !== null || collation !== undefined || method === "trigram" || method === "prefix";
}

function kindOfIndex({ method, transform, collation }: IndexAdvice): string {
  if (collation) return "a case-insensitive index";
  if (method === "btree") return transform ? "an expression index" : "an index";
  return { prefix: "a pattern index", trigram: "a trigram index", contains: "a GIN index" }[method];
}

function expression(transform: Transform, field: string): string {
  if (transform.kind === "json-key") return `models.F(${quote(`${field}__${transform.key}`)})`;
  if (transform.kind !== "cast") return `${FUNCTIONS[transform.kind]}(${quote(field)})`;
  const length = transform.length === null ? "" : `max_length=${transform.length}`;
  return `Cast(${quote(field)}, models.${transform.type === "text" ? "TextField()" : `CharField(${length})`})`;
}

function betterRewrite({ method, transform }: IndexAdvice, field: string): string | null {
  const otherwise = "which a plain index serves. Failing that, add";
  if (transform?.kind === "date") return `Filter by a range (${field}__gte, ${field}__lt), ${otherwise}`;
  return transform?.kind === "cast" && method === "btree" ? `Compare ${field} without the cast, ${otherwise}` : null;
}

function caveatOf({ method, transform, invalid }: IndexAdvice): string | null {
  if (invalid) return `${invalid} is already there, left invalid by a build that failed or is still running`;
  if (transform?.kind === "date") return "the range is better, since this index holds for one time zone only";
  if (transform?.kind === "cast" && method === "btree") return "dropping the cast is better than indexing it";
  if (method === "trigram")
    return "it needs the pg_trgm extension (TrigramExtension() in a migration) and django.contrib.postgres in INSTALLED_APPS";
  const fromPostgres = method === "contains" || (method === "prefix" && transform !== null);
  return fromPostgres ? "it needs django.contrib.postgres in INSTALLED_APPS" : null;
}

function quote(name: string): string {
  return JSON.stringify(name);
}
