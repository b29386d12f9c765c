// tree-sitter's trees live in WebAssembly's memory, which is not collected. Each is copied and freed at once.
import { readFileSync } from "node:fs";
import type { Node, Parser, TreeCursor } from "web-tree-sitter";
import { shippedPath } from "../common/shipped.ts";
import type { SyntaxNode } from "./syntax-node.ts";

const PUNCTUATION = new Set(["(", ")", "[", "]", "{", "}", ":", ";", ".", "=", "->", "comment", "line_continuation"]);
const FORMAT_PREFIX = /r?[ft]/iy;

let parser: Parser | undefined;
let loading: Promise<void> | undefined;

/** Await this before any Python is parsed. Parsing itself is synchronous. */
export function loadParser(): Promise<void> {
  loading ??= start();
  return loading;
}

async function start(): Promise<void> {
  const { Language, Parser } = await import("web-tree-sitter");
  await Parser.init({ wasmBinary: readFileSync(shippedPath("web-tree-sitter.wasm")) });
  const python = await Language.load(readFileSync(shippedPath("tree-sitter-python.wasm")));
  parser = new Parser().setLanguage(python);
}

/**
 * The tree of a text that stands at `offset` in its file. Unless there is an error, a function that begins at or
 * after `skipFrom` gets a body with no children.
 */
export function readTree(text: string, offset: number, skipFrom: number): { root: SyntaxNode; errorAt: number | null } {
  const tree = parser?.parse(`${text}\n`);
  if (!tree) throw new Error("Python was parsed before loadParser() had finished.");
  const cursor = tree.walk();
  try {
    const errorAt = tree.rootNode.hasError ? offset + firstError(tree.rootNode) : null;
    return { root: copy(cursor, text, offset, errorAt === null ? skipFrom : Infinity), errorAt };
  } finally {
    cursor.delete();
    tree.delete();
  }
}

/** Every question to the cursor is a call into WebAssembly, so this asks few. */
function copy(cursor: TreeCursor, text: string, offset: number, skipFrom: number): SyntaxNode {
  const root: SyntaxNode = { type: "module", from: offset, to: offset + text.length, children: [] };
  const ancestors: SyntaxNode[] = [];
  let parent: SyntaxNode | undefined = cursor.gotoFirstChild() ? root : undefined;
  while (parent) {
    const type = cursor.nodeType;
    if (!PUNCTUATION.has(type)) {
      const start = cursor.startIndex;
      const node: SyntaxNode = { type, from: offset + start, to: offset + cursor.endIndex, children: [] };
      parent.children.push(node);
      FORMAT_PREFIX.lastIndex = start;
      const isLeaf =
        type === "identifier" ||
        type === "," ||
        (type === "string" && !FORMAT_PREFIX.test(text)) ||
        (type === "block" && parent.type === "function_definition" && parent.from >= skipFrom);
      if (!isLeaf && cursor.gotoFirstChild()) {
        ancestors.push(parent);
        parent = node;
        continue;
      }
    }
    while (parent && !cursor.gotoNextSibling()) {
      cursor.gotoParent();
      parent = ancestors.pop();
    }
  }
  return root;
}

function firstError(root: Node): number {
  for (let node = root; ; ) {
    const { children } = node;
    const inner = children.find((child) => child.hasError);
    if (inner) node = inner;
    // An error can take in whole statements before the one that is wrong.
    else return (children.find(({ type }) => !/_(?:statement|definition)$|^comment$/.test(type)) ?? node).startIndex;
  }
}
