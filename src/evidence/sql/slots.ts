import type { Catalog } from "../../database/store/catalog.ts";
import { type ColumnName, columnOf } from "./columns.ts";
import { isComparison } from "./token.ts";
import { descendants, isList, neighbour, type SqlNode } from "./tree.ts";

/** What a value is for. */
export interface Slot {
  /** The column that it is compared with or assigned to. */
  column: ColumnName | null;
  /** The JSON keys between that column and the value. */
  keys: string[];
  /** A comparison, IN, BETWEEN, LIMIT or OFFSET; "" when it is none of them. */
  operator: string;
  clause: string;
}

export function slotOf(value: SqlNode, catalog: Catalog): Slot {
  const against = (operator: string, operand: SqlNode[]): Slot => {
    const nodes = operand.flatMap((node) => [node, ...descendants(node)]);
    const named = nodes.find((node) => node.kind === "column" || node.kind === "word");
    const keys = nodes.filter((node) => node.kind === "value").map((node) => node.text);
    return { column: named ? columnOf(named, catalog) : null, keys, operator, clause: value.clause };
  };
  for (let node = value; node.parent; node = node.parent) {
    const before = neighbour(node, -1);
    const after = neighbour(node, 1);
    const keyword = before?.kind === "keyword" ? before.text : "";
    if (keyword === "LIMIT" || keyword === "OFFSET") return against(keyword, []);
    if (keyword === "BETWEEN") return against("BETWEEN", operandEndingAt(neighbour(node, -2)));
    if (keyword === "AND" && neighbour(node, -3)?.text === "BETWEEN")
      return against("BETWEEN", operandEndingAt(neighbour(node, -4)));
    if (before?.kind === "operator" && isComparison(before.text))
      return against(before.text, operandEndingAt(neighbour(node, -2)));
    const other = neighbour(node, 2);
    if (node === value && after?.kind === "operator" && isComparison(after.text) && other?.kind === "column")
      return against(after.text, [other]);
    if (node.parent.children[0]?.text.startsWith("SELECT") && node.parent.children[0].kind === "keyword") break;
    if (isList(node.parent)) return against("IN", operandEndingAt(neighbour(node.parent, -1)));
  }
  return against("", []);
}

function operandEndingAt(last: SqlNode | undefined): SqlNode[] {
  const nodes: SqlNode[] = [];
  for (let node = last; node; node = neighbour(node, -1)) {
    nodes.unshift(node);
    const joined = node.kind === "cast" || node.kind === "operator" || neighbour(node, -1)?.kind === "operator";
    if (!joined) break;
  }
  return nodes;
}
