import type { Reading } from "../reading.ts";
import { calledName, isList, neighbour, type SqlNode } from "../tree.ts";

const JOINING = /^(?:IS|ESCAPE|COLLATE|BETWEEN|AND|OR|XOR)\b/;

/** Whether a select list or a SET list holds SQL that Django would have spelled otherwise, and that so came from a text. */
export function hasLooseSql({ nodes }: Reading, clause: string): boolean {
  return nodes.some((node) => node.clause === clause && (lacksAlias(node) || lacksBrackets(node)));
}

function lacksAlias(node: SqlNode): boolean {
  const isItem = node.kind === "open" && node.clause === "SELECT" && !node.parent?.parent;
  return isItem && /^(?:,|FROM)$/.test(neighbour(node, 1)?.text ?? "");
}

function lacksBrackets(node: SqlNode): boolean {
  const { kind, text, parent, clause } = node;
  if (!parent || !(kind === "operator" || isList(node) || (kind === "keyword" && JOINING.test(text)))) return false;
  if (!parent.parent) return !(clause === "SET" && /^(?:SET|,)$/.test(neighbour(node, -2)?.text ?? ""));
  if (parent.text !== "CASE") return calledName(parent) !== "" && !parent.text.startsWith("FILTER");
  const isBranch = (one: SqlNode): boolean => one.kind === "keyword" && /^(?:WHEN|THEN|ELSE)$/.test(one.text);
  return parent.children.slice(0, node.index).findLast(isBranch)?.text !== "WHEN";
}
