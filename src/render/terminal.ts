import { printableLines } from "../common/printable.ts";
import { type Block, type Document, factRows, type Layout, type Text } from "./document.ts";
import { tableLines } from "./terminal-table.ts";
import { type Paint, painter, piecesOf, wrap } from "./terminal-text.ts";

const INDENT = "   ";

export async function toTerminal(document: Document, layout: Layout): Promise<string> {
  const paint = await painter(layout.colour);
  let output = "";
  const blocks = document.filter((block) => block.type !== "facts" || factRows(block, layout).length > 0);
  for (const [index, block] of blocks.entries()) {
    const before = blocks[index - 1]?.type;
    if (before && before !== "title" && (before !== "heading" || block.type === "heading")) output += "\n";
    output += `${(await linesOf(block, layout, paint)).join("\n")}\n`;
  }
  return output;
}

function linesOf(block: Block, layout: Layout, paint: Paint): string[] | Promise<string[]> {
  const wrapped = (text: Text, indent = 0): string[] =>
    wrap(piecesOf(text, layout), layout.width && Math.max(20, layout.width - indent), paint);
  switch (block.type) {
    case "title":
      return wrapped(block.text);
    case "heading":
      return wrapped(block.text, INDENT.length).map((line, index) => (index > 0 ? INDENT + line : line));
    case "paragraph":
      return block.lines.flatMap((line) => wrapped(line));
    case "facts": {
      const margin = block.indented ? INDENT : "";
      const rows = factRows(block, layout);
      const labelWidth = Math.max(5, ...rows.map(([label]) => label.length)) + 2;
      return rows.flatMap(([label, value]) =>
        wrapped(value, margin.length + labelWidth).map(
          (line, index) => margin + paint({ text: (index > 0 ? "" : label).padEnd(labelWidth), style: "dim" }) + line,
        ),
      );
    }
    case "table":
      return tableLines(block, layout, paint);
    case "code":
      return printableLines(block.text).map((line) => (line ? INDENT + line : line));
  }
}
