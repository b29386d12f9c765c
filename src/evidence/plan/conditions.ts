import { maxBy } from "../../common/collections.ts";
import type { Table } from "../../database/store/catalog.ts";
import type { Test, Transform } from "../../database/store/tuning.ts";
import { chainOf, columnsIn, type Expression } from "./expression.ts";

/** A column, or an expression over one, as an index would have to hold it. */
export interface Key {
  column: string;
  /** "other" for an expression that there is no advice for. */
  transform: Transform | "other" | null;
  /** Equal for a condition and an index key that match. */
  id: string;
}

export interface Condition {
  key: Key;
  test: Test;
  /** How many values an `equal` takes. Only after one value does an index keep its next key in order. */
  values: number;
  isNull: boolean;
}

/** The table of a scan, and the name that its plan has for it. */
export interface Scope {
  table: Table;
  alias: string;
}

const TESTS: Record<string, Test> = {
  "=": "equal",
  "= ANY": "equal",
  "IS NULL": "equal",
  "<": "range",
  "<=": "range",
  ">": "range",
  ">=": "range",
  "~~": "pattern",
  "~~*": "pattern",
  "@>": "contains",
  "&&": "contains",
};
const TEXT_TYPE = /^(?:text|character varying(?: (\d+))?)$/;
/** What a list of unknown length is taken to hold. */
const SOME_VALUES = 10;

/** Null for a condition that no index serves: a negation, two of the table's own columns, a subquery. */
export function conditionOf(expression: Expression, scope: Scope): Condition | null {
  const flag = expression.kind === "apply" && expression.name === "NOT" ? expression.operands[0] : expression;
  if (flag?.kind === "column") {
    const key = keyOf(flag, scope);
    return key && { key, test: "equal", values: 1, isNull: false };
  }
  if (expression.kind !== "apply") return null;
  if (expression.name === "OR") return oneOf(chainOf(expression, "OR").map((branch) => conditionOf(branch, scope)));

  const { name, operands } = expression;
  const test = TESTS[name];
  const own = operands.filter((operand) => ownColumns(operand, scope).length > 0);
  const key = own.length === 1 && own[0] ? keyOf(own[0], scope) : null;
  const turnsAround = name === "=" || test === "range";
  if (!test || !key || (own[0] !== operands[0] && !turnsAround)) return null;

  const value = constantOf(operands.find((operand) => operand !== own[0]));
  const values = name === "= ANY" ? (value?.split(",").length ?? SOME_VALUES) : 1;
  if (test !== "pattern") return { key, test, values, isNull: name === "IS NULL" };
  if (name === "~~" && value && /^[^%_]/.test(value)) return { key, test: "prefix", values, isNull: false };
  // A trigram index finds nothing to look up in fewer than three letters.
  return value && /[\p{L}\p{N}]{3}/u.test(value) ? { key, test, values, isNull: false } : null;
}

export function keyOf(expression: Expression, scope: Scope): Key | null {
  const [column] = ownColumns(expression, scope);
  if (column === undefined) return null;
  const bare = withoutRelabelling(expression, scope);
  return { column, transform: transformOf(bare, scope), id: identityOf(bare, scope) };
}

/** Equal for two spellings of one expression, with or without the table's name and casts that change nothing. */
export function identityOf(expression: Expression, scope: Scope): string {
  const bare = withoutRelabelling(expression, scope);
  if (bare.kind === "column") return bare.name;
  if (bare.kind === "value") return `'${bare.text}'`;
  if (bare.kind === "cast") return `${identityOf(bare.operand, scope)}::${bare.type}`;
  return `${bare.name}(${bare.operands.map((operand) => identityOf(operand, scope)).join(", ")})`;
}

function ownColumns(expression: Expression, { table, alias }: Scope): string[] {
  return columnsIn(expression)
    .filter(({ qualifier, name }) => (qualifier ?? alias) === alias && table.columns.some((own) => own.name === name))
    .map(({ name }) => name);
}

/** `a = 1 OR a = 2` is a list. */
function oneOf(branches: (Condition | null)[]): Condition | null {
  const [first] = branches;
  if (!first || !branches.every((other) => other?.key.id === first.key.id && other.test === first.test)) return null;
  const longest = maxBy(branches, (branch) => branch?.values ?? 1)?.values ?? 1;
  return { ...first, values: longest * branches.length, isNull: branches.some((branch) => branch?.isNull) };
}

function constantOf(expression: Expression | undefined): string | null {
  if (expression?.kind === "cast") return constantOf(expression.operand);
  return expression?.kind === "value" ? expression.text : null;
}

/** Postgres prints a cast wherever it reads varchar as text. */
function withoutRelabelling(expression: Expression, scope: Scope): Expression {
  if (expression.kind !== "cast" || expression.type !== "text") return expression;
  const { operand } = expression;
  const isText =
    operand.kind === "column"
      ? scope.table.columns.some(({ name, family }) => name === operand.name && family === "text")
      : operand.kind === "cast" && TEXT_TYPE.test(operand.type);
  return isText ? withoutRelabelling(operand, scope) : expression;
}

function transformOf(expression: Expression, scope: Scope): Key["transform"] {
  if (expression.kind === "column") return null;
  if (expression.kind === "cast") return castOf(expression.type, expression.operand, scope);
  if (expression.kind !== "apply") return "other";
  const [first, second] = expression.operands;
  if (!first || withoutRelabelling(first, scope).kind !== "column") return "other";
  if (expression.name === "upper" || expression.name === "lower") return { kind: expression.name };
  const key = expression.name === "->" ? constantOf(second) : null;
  // Only such a key can be written as a Django lookup.
  return key && /^[A-Za-z](?:_?[A-Za-z\d])*$/.test(key) ? { kind: "json-key", key } : "other";
}

function castOf(type: string, operand: Expression, { table }: Scope): Key["transform"] {
  const text = TEXT_TYPE.exec(type);
  if (text && operand.kind === "column") {
    // The text of a date or a time depends on settings, so Postgres will not index it.
    const family = table.columns.find(({ name }) => name === operand.name)?.family;
    if (family !== "integer" && family !== "uuid" && family !== "decimal") return "other";
    return { kind: "cast", type: type === "text" ? "text" : "varchar", length: text[1] ? Number(text[1]) : null };
  }
  if (type !== "date" || operand.kind !== "apply" || !["AT TIME ZONE", "timezone"].includes(operand.name))
    return "other";
  const zone = operand.operands.map(constantOf).find((value) => value !== null);
  return zone && operand.operands.some(({ kind }) => kind === "column") ? { kind: "date", zone } : "other";
}
