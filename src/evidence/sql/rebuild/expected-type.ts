import { groupBy } from "../../../common/collections.ts";
import type { Expected } from "../../../database/dialect/dialect.ts";
import { formOf } from "../../../database/dialect/value-forms.ts";
import { type Catalog, type Family, familyOfType, findColumn } from "../../../database/store/catalog.ts";
import { columnOf } from "../columns.ts";
import { isComparison, nameParts } from "../token.ts";
import { calledName, descendants, isList, neighbour, type SqlNode } from "../tree.ts";
import { signatureOf } from "./functions.ts";

const TAKES_TEXT = /^(?:(?:NOT )?I?LIKE(?: BINARY)?|REGEXP(?: BINARY)?|!?~\*?|\?|@@|\|\||AT TIME ZONE|%>>?|<<?<?->)$/i;
const TAKES_LIST = /^(?:#>>?|\?[&|])$/;

/** Works out the types of one statement's values from their neighbours and the catalog. */
export class TypeReader {
  private readonly catalog: Catalog;
  private readonly shared = new Map<SqlNode, Expected | null>();
  private aliases: Map<string | undefined, SqlNode[]> | undefined;

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  expectedAt(node: SqlNode): Expected | null {
    const before = neighbour(node, -1);
    const after = neighbour(node, 1);
    if (after?.kind === "cast") return castFamily(after);
    if (before?.kind === "operator") return this.operandType(before.text, neighbour(node, -2));
    if (after?.kind === "operator") return this.operandType(after.text, neighbour(node, 2));
    const keyword = before?.kind === "keyword" ? before.text : "";
    if (keyword === "LIMIT" || keyword === "OFFSET" || keyword === "INTERVAL") return "integer";
    if (keyword === "BETWEEN") return this.typeOf(neighbour(node, -2));
    if (keyword === "AND" && neighbour(node, -3)?.text === "BETWEEN") return this.typeOf(neighbour(node, -4));
    if (/^(?:WHERE|HAVING|WHEN|AND|OR|NOT)$/.test(keyword) || after?.text === "AND" || after?.text === "OR")
      return "boolean";
    return node.parent && !keyword.startsWith("SELECT") ? this.expectedInside(node.parent, node) : null;
  }

  private operandType(operator: string, other: SqlNode | undefined): Expected | null {
    if (TAKES_TEXT.test(operator)) return "text";
    if (TAKES_LIST.test(operator)) return "list";
    const type = this.typeOf(other);
    if (operator === "->" || operator === "->>") return type === "json" ? "key" : null;
    if (isComparison(operator)) return type === "range" ? "not-text" : type;
    if (operator === "%") return type === "text" ? "text" : type && "not-text";
    // `10:00:00` is a time or a duration, and a moment can only be moved by a duration.
    return operator === "+" && (type === "timestamp" || type === "date") ? "interval" : "not-text";
  }

  private expectedInside(parent: SqlNode, node: SqlNode): Expected | null {
    const name = calledName(parent);
    if (isList(parent)) return this.typeOf(neighbour(parent, -1));
    if (parent.text === "[") return "integer";
    if (parent.text === "ARRAY[") {
      const cast = [neighbour(parent, 1), parent.parent && neighbour(parent.parent, 1)].find(
        (next) => next?.kind === "cast",
      );
      return cast ? familyOfType(cast.text.slice(2).replace(/(?:\[\d*\])+$/, "")) : null;
    }
    if (name === "") return parent.children.length === 1 ? this.expectedAt(parent) : null;
    if (parent.text === "CASE") return this.sharedType(parent);
    if (name === "COALESCE" && parent.parent?.children[1]?.text === "||") return "text";
    const takes = signatureOf(name)?.takes ?? [];
    const position = parent.children.slice(0, node.index).filter((child) => child.kind === "comma").length;
    const type = takes[Math.min(position, takes.length - 1)] ?? null;
    return type === "same" ? this.sharedType(parent) : type;
  }

  /** The one type of a CASE's branches or of COALESCE's arguments. */
  private sharedType(parent: SqlNode): Expected | null {
    if (!this.shared.has(parent)) {
      const outer = parent.clause === "SET" ? this.expectedAt(parent) : null;
      this.shared.set(parent, outer ?? this.alternativesType(parent) ?? this.expectedAt(parent));
    }
    return this.shared.get(parent) ?? null;
  }

  private alternativesType(parent: SqlNode): Expected | null {
    const ends = parent.children.filter((child) => {
      const next = neighbour(child, 1);
      return (
        child.kind !== "keyword" &&
        (!next || next.kind === "comma" || (next.kind === "keyword" && /^(?:WHEN|ELSE)$/.test(next.text)))
      );
    });
    for (const end of ends) {
      const type = end.kind === "value" ? (formOf(end.text) === "text" ? "text" : null) : this.typeOf(end);
      if (type) return type;
    }
    return null;
  }

  /** The type of the operand whose last node is `node`. */
  private typeOf(node: SqlNode | undefined): Expected | null {
    if (!node) return null;
    if (node.kind === "cast") return castFamily(node);
    if (node.kind === "column" || node.kind === "word") {
      const { table, name } = columnOf(node, this.catalog);
      const column = findColumn(this.catalog, table, name);
      if (table === null && node.kind === "column") return this.typeOf(this.aliased(node, name));
      // Django declares char(32) for a UUID and for nothing else.
      return column?.declared === "char(32)" ? "uuid" : (column?.family ?? null);
    }
    const operator = neighbour(node, -1);
    if (node.kind === "value") return operator?.kind === "operator" ? resultType(operator.text) : null;
    if (node.text === "CASE") return this.alternativesType(node);
    const name = calledName(node);
    if (node.text.startsWith("FILTER") || name === "OVER") return this.typeOf(neighbour(node, -1));
    if (name === "") return this.groupType(node);
    if (name === "CAST") return this.typeOf(node.children.at(-1));
    if (/^(?:lower|upper)\($/.test(node.text) && this.typeOf(node.children[0]) !== "text") return null;
    const gives = signatureOf(name)?.gives ?? null;
    return gives === "same" ? this.alternativesType(node) : gives;
  }

  /** What a bare name stands for, as in a filter on a window function. */
  private aliased(node: SqlNode, name: string): SqlNode | undefined {
    let root = node;
    while (root.parent) root = root.parent;
    this.aliases ??= groupBy(
      descendants(root).filter(({ kind }) => kind === "alias"),
      ({ text }) => nameParts(text.replace(/^AS /, "")).at(-1),
    );
    const [only, another] = this.aliases.get(name) ?? [];
    const end = only && !another ? neighbour(only, -1) : undefined;
    return calledName(end) === "OVER" ? end : undefined;
  }

  private groupType(group: SqlNode): Expected | null {
    const { children } = group;
    if (children[0]?.text.startsWith("SELECT")) {
      const next = children.find((child) => child.kind === "alias" || child.text === "FROM");
      return next ? this.typeOf(neighbour(next, -1)) : null;
    }
    const operator = children.find((child) => child.kind === "operator");
    if (!operator) return this.typeOf(children.at(-1));
    // On hstore these give text.
    if (operator.text === "->") return this.typeOf(neighbour(operator, -1)) === "json" ? "json" : null;
    return resultType(operator.text);
  }
}

function resultType(operator: string): Expected {
  if (/^(?:->>|#>>|\|\|)$/.test(operator)) return "text";
  return operator === "#>" ? "json" : "not-text";
}

function castFamily(cast: SqlNode): Family {
  const type = cast.text.replace(/^(?:::|AS )/, "");
  if (/^(?:un)?signed\b/i.test(type)) return "integer";
  return /^datetime\b/i.test(type) ? "timestamp" : familyOfType(type);
}
