import type { Token } from "./token.ts";

/** A token in its brackets. An "open" token has its contents as children, without the closing token. */
export interface SqlNode extends Token {
  parent: SqlNode | null;
  index: number;
  children: SqlNode[];
  /** The last clause keyword before it in the innermost statement: SELECT, FROM, ON, SET, WHERE, ORDER BY... */
  clause: string;
  closedBy: Token | null;
}

const CLAUSE = /^(?:SELECT|FROM|ON|SET|WHERE|GROUP BY|HAVING|ORDER BY|LIMIT|OFFSET|UPDATE|DELETE)\b/;

export function buildTree(tokens: Token[]): SqlNode {
  const root: SqlNode = {
    kind: "open",
    text: "",
    start: 0,
    end: 0,
    parent: null,
    index: 0,
    children: [],
    clause: "",
    closedBy: null,
  };
  let open = root;
  for (const token of tokens) {
    if (token.kind === "close") {
      open.closedBy = token;
      open = open.parent ?? root;
      continue;
    }
    const inherited = open.children.at(-1)?.clause ?? open.clause;
    // The ORDER BY of a window or an aggregate starts no clause.
    const inStatement = open === root || open.children.length === 0 || open.children[0]?.text.startsWith("SELECT");
    const starts =
      token.kind === "keyword" && inStatement && !(open.children.length === 0 && token.text === "ORDER BY");
    const clause = (starts ? CLAUSE.exec(token.text)?.[0] : undefined) ?? inherited;
    const { kind, text, start, end } = token;
    // Spelled out: a spread takes ten times as long, and leaves a larger object.
    const node: SqlNode = {
      kind,
      text,
      start,
      end,
      parent: open,
      index: open.children.length,
      children: [],
      clause,
      closedBy: null,
    };
    open.children.push(node);
    if (token.kind === "open") open = node;
  }
  return root;
}

/** Every node under `node`, in the order of the text. */
export function descendants(node: SqlNode, found: SqlNode[] = []): SqlNode[] {
  for (const child of node.children) {
    found.push(child);
    descendants(child, found);
  }
  return found;
}

export function neighbour(node: SqlNode, offset: number): SqlNode | undefined {
  return node.parent?.children[node.index + offset];
}

/** The function that a bracket calls, in capitals; "" for a plain bracket and null for anything else. */
export function calledName(node: SqlNode | null | undefined): string | null {
  return node?.kind === "open" && node.text.endsWith("(") ? node.text.slice(0, -1).trim().toUpperCase() : null;
}

export function isList(node: SqlNode | null): boolean {
  return /^(?:NOT )?IN$/.test(calledName(node) ?? "");
}
