import type { Statement } from "./ast.ts";
import { readTree } from "./parser.ts";
import { simplify } from "./simplify.ts";
import { toBody } from "./statements.ts";
import { childOf, type SyntaxNode } from "./syntax-node.ts";

export interface Parsed {
  body: Statement[];
  /** The offset of the first syntax error. What stands around one is still read. */
  errorAt: number | null;
}

/** Needs `loadParser()` to have finished. */
export function parsePython(text: string): Parsed {
  const { plain, errorAt: badLayoutAt } = simplify(text);
  const code = plain ?? text;
  const { root, errorAt } = readTree(code, 0, badLayoutAt === null ? 0 : Infinity);

  // Most of a file's functions are never entered. To parse one again costs less than to copy them all.
  function blockOf(definition: SyntaxNode): SyntaxNode | undefined {
    const block = childOf(definition, "block");
    if (block?.children.length !== 0) return block;
    const { from, to } = definition;
    return childOf(readTree(code.slice(from, to), from, from + 1).root.children[0], "block");
  }
  return { body: toBody(root, { text, blockOf }), errorAt: badLayoutAt ?? errorAt };
}
