import type { Span } from "./ast.ts";

/** A node of tree-sitter-python's grammar. Of the punctuation, only commas are among its children. */
export interface SyntaxNode extends Span {
  type: string;
  children: SyntaxNode[];
}

const TOKEN =
  /^(?:[^a-zE]+|and|as|assert|async|case|class|def|del|elif|else|except|finally|for|from|global|if|import|in|is|is not|match|nonlocal|not|not in|or|raise|return|try|while|with|pass|break|continue)$/;
/** These keywords have the name of the node that they begin. */
const NAMESAKES = new Set(["await", "lambda", "yield", "type"]);

/** A node's children, without keywords, commas and operators. */
export function operandsOf(node: SyntaxNode | undefined): SyntaxNode[] {
  return (node?.children ?? []).filter(
    ({ type, children }) => !TOKEN.test(type) && !(children.length === 0 && NAMESAKES.has(type)),
  );
}

export function childOf(node: SyntaxNode | undefined, type: string): SyntaxNode | undefined {
  return node?.children.find((child) => child.type === type);
}

export function sourceOf(node: Span | undefined, text: string): string {
  return node ? text.slice(node.from, node.to) : "";
}
