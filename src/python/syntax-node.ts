import type { SyntaxNode } from "@lezer/common";

export type { SyntaxNode };

const NOISE = new Set(["Comment", "TypeDef", "TypeParamList", "(", ")", "[", "]", "{", "}", "async"]);

/** A node's children, without comments, brackets and type annotations. */
export function partsOf(node: SyntaxNode): SyntaxNode[] {
  const parts: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) if (!NOISE.has(child.name)) parts.push(child);
  return parts;
}

/** The runs of nodes between separators. Empty runs are kept. */
export function splitAt(nodes: SyntaxNode[], ...separators: string[]): SyntaxNode[][] {
  const runs: SyntaxNode[][] = [[]];
  for (const node of nodes) {
    if (separators.includes(node.name)) runs.push([]);
    else runs.at(-1)?.push(node);
  }
  return runs;
}

/** Keywords, marks and operators are not operands. */
export function isOperand({ name }: SyntaxNode): boolean {
  return /^[A-Z]/.test(name) && !/Op$|^(?:At|Body|FormatConversion|Escape)$/.test(name);
}
