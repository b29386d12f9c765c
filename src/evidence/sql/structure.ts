// The parser is slow to load: import this file with `import()`, on the path that needs it.
import { astVisitor, type Expr, type From, type OrderByStatement, parseFirst, type Statement } from "pgsql-ast-parser";
import type { Reading } from "./reading.ts";
import { parsableShape } from "./shape.ts";

export interface Join {
  type: string;
  table: string;
  on: string | null;
}

export interface Predicate {
  table: string | null;
  column: string;
  operator: string;
  /** The functions and casts around the column, outermost first. An index on the plain column cannot serve these. */
  wrappers: string[];
  /** False under OR or NOT, where the condition alone does not narrow the rows. */
  required: boolean;
}

export interface Structure {
  tables: string[];
  joins: Join[];
  predicates: Predicate[];
}

/** One table of one SELECT, UPDATE or DELETE, with what that statement asks of it. */
export interface TableRead {
  table: string;
  alias: string;
  predicates: Predicate[];
  /** Empty unless every sort key is a plain column of this table. */
  order: { column: string; descending: boolean }[];
}

// The parser's time grows faster than its input.
const MAX_PARSED_LENGTH = 20_000;

type Aliases = ReadonlyMap<string, string>;

/** The tables, joins and predicates of a shape; null for SQL that the parser does not know. */
export function structureOf(reading: Reading): Structure | null {
  const statement = parse(reading);
  if (!statement) return null;
  const structure: Structure = { tables: [], joins: [], predicates: [] };
  const aliases = new Map<string, string>();
  const describe = (from: From[], where: Expr | null | undefined): void => {
    for (const source of from) {
      if (source.type !== "table") continue;
      aliases.set(source.name.alias ?? source.name.name, source.name.name);
      if (!structure.tables.includes(source.name.name)) structure.tables.push(source.name.name);
      if (source.join)
        structure.joins.push({
          type: source.join.type,
          table: source.name.name,
          on: joinCondition(source.join.on, aliases),
        });
    }
    if (where) collectPredicates(where, true, aliases, structure.predicates);
  };
  for (const { from, where } of levelsOf(statement)) describe(from, where);
  return structure;
}

export function tableReadsOf(reading: Reading): TableRead[] | null {
  const statement = parse(reading);
  if (!statement) return null;
  return levelsOf(statement).flatMap(({ from, where, orderBy }) => {
    // With no aliases to resolve, each predicate keeps the name that it was written with.
    const predicates: Predicate[] = [];
    if (where) collectPredicates(where, true, new Map(), predicates);
    const keys = orderBy.map(({ by, order }) => ({ key: unwrap(by, new Map()), descending: order === "DESC" }));
    return from.flatMap((source) => {
      if (source.type !== "table") return [];
      const { name: table, alias = table } = source.name;
      const isOwn = (name: string | null): boolean => (name === null ? from.length === 1 : name === alias);
      const order = keys.flatMap(({ key, descending }) =>
        key?.wrappers.length === 0 && isOwn(key.table) ? [{ column: key.column, descending }] : [],
      );
      const own = predicates.filter((predicate) => isOwn(predicate.table));
      return [{ table, alias, predicates: own, order: order.length === keys.length ? order : [] }];
    });
  });
}

function parse(reading: Reading): Statement | null {
  const sql = parsableShape(reading.text, reading.root);
  try {
    return sql.length > MAX_PARSED_LENGTH ? null : parseFirst(reading.dialect.asPostgres(sql));
  } catch {
    return null;
  }
}

interface Level {
  from: From[];
  where: Expr | null | undefined;
  orderBy: OrderByStatement[];
}

/** The statement and each of its subqueries, outermost first. */
function levelsOf(statement: Statement): Level[] {
  const levels: Level[] = [];
  if (statement.type === "update" || statement.type === "delete") {
    const name = statement.type === "update" ? statement.table : statement.from;
    levels.push({ from: [{ type: "table", name }], where: statement.where, orderBy: [] });
  }
  astVisitor((visitor) => ({
    selection: (select) => {
      // Django orders by a selected column's position.
      const orderBy = (select.orderBy ?? []).map((key) =>
        key.by.type === "integer" ? { ...key, by: select.columns?.[key.by.value - 1]?.expr ?? key.by } : key,
      );
      levels.push({ from: select.from ?? [], where: select.where, orderBy });
      visitor.super().selection(select);
    },
  })).statement(statement);
  return levels;
}

function collectPredicates(expression: Expr, required: boolean, aliases: Aliases, found: Predicate[]): void {
  const add = (operand: Expr, operator: string): void => {
    const column = unwrap(operand, aliases);
    if (column) found.push({ ...column, operator, required });
  };
  if (expression.type === "binary" && (expression.op === "AND" || expression.op === "OR")) {
    for (const side of [expression.left, expression.right])
      collectPredicates(side, required && expression.op === "AND", aliases, found);
  } else if (expression.type === "binary") add(expression.left, expression.op);
  else if (expression.type === "ternary") add(expression.value, expression.op);
  else if (expression.type === "unary" && expression.op === "NOT")
    collectPredicates(expression.operand, false, aliases, found);
  else if (expression.type === "unary") add(expression.operand, expression.op);
  else add(expression, "IS TRUE");
}

function unwrap(expression: Expr, aliases: Aliases): Pick<Predicate, "table" | "column" | "wrappers"> | null {
  const inside = (wrapper: string, operands: Expr[]): ReturnType<typeof unwrap> => {
    const column = operands.map((operand) => unwrap(operand, aliases)).find((found) => found !== null);
    return column ? { ...column, wrappers: [wrapper, ...column.wrappers] } : null;
  };
  switch (expression.type) {
    case "ref":
      return {
        table: aliases.get(expression.table?.name ?? "") ?? expression.table?.name ?? null,
        column: expression.name,
        wrappers: [],
      };
    case "call":
      return inside(expression.function.name.toUpperCase(), expression.args);
    case "cast":
      return inside(`::${"name" in expression.to ? expression.to.name : "array"}`, [expression.operand]);
    case "extract":
      return inside("EXTRACT", [expression.from]);
    case "member":
      return inside(expression.op, [expression.operand]);
    case "binary":
      return inside(expression.op, [expression.left, expression.right]);
    default:
      return null;
  }
}

function joinCondition(on: Expr | null | undefined, aliases: Aliases): string | null {
  if (on?.type !== "binary") return null;
  if (on.op === "AND") return joinCondition(on.left, aliases);
  const [left, right] = [unwrap(on.left, aliases), unwrap(on.right, aliases)];
  return left && right ? `${left.table}.${left.column} ${on.op} ${right.table}.${right.column}` : null;
}
