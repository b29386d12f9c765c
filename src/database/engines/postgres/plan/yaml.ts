import type { Fields } from "./fields.ts";

interface Block {
  /** The column of the key or dash that opened the block. */
  indent: number;
  items: unknown[];
  fields: Fields;
  /** Tells the parent which of the two this block turned out to be. */
  settle: (value: unknown) => void;
}

/** Reads only the YAML that EXPLAIN writes: block style, one scalar a line, strings quoted as in JSON. */
export function readYaml(text: string): unknown {
  const document: unknown[] = [];
  const root: Block = { indent: -1, items: document, fields: {}, settle: () => {} };
  const open = [root];
  const begin = (indent: number, settle: Block["settle"]): Block => {
    const block: Block = { indent, items: [], fields: Object.create(null), settle };
    open.push(block);
    return block;
  };

  for (const line of text.split("\n")) {
    let content = line.trim();
    let indent = line.length - line.trimStart().length;
    while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    let block = open.at(-1) ?? root;

    if (content.startsWith("- ")) {
      const { items } = block;
      block.settle(items);
      content = content.slice(2);
      if (content.startsWith('"')) {
        items.push(scalar(content));
        continue;
      }
      block = begin(indent, () => {});
      items.push(block.fields);
      indent += 2;
    }

    const colon = content.indexOf(":");
    if (colon < 0) continue;
    const { fields } = block;
    const name = content.slice(0, colon);
    const value = content.slice(colon + 1).trim();
    block.settle(fields);
    if (value) fields[name] = scalar(value);
    else begin(indent, (nested) => Reflect.set(fields, name, nested));
  }
  return document;
}

function scalar(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
