import type { Reading } from "../reading.ts";
import { calledName, isList, neighbour, type SqlNode } from "../tree.ts";

const JOINING = /^(?:IS|ESCAPE|COLLATE|BETWEEN|AND|OR|XOR)\b/;

const looseClauses = new WeakMap<Reading, Set<string>>();

/** Whether a select list or a SET list holds SQL that Django would have spelled otherwise, and that so came from a text. */
export function hasLooseSql(reading: Reading, clause: string): boolean {
  const clauses =
    looseClauses.get(reading) ??
    new Set(reading.nodes.filter((node) => lacksAlias(node) || lacksBrackets(node)).map((node) => node.clause));
  looseClauses.set(reading, clauses);
  return clauses.has(clause);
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
  let branch = neighbour(node, -1);
  while (branch && !isBranch(branch)) branch = neighbour(branch, -1);
  return branch?.text !== "WHEN";
}
