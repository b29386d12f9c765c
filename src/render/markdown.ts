import { printable, printableLines } from "../common/printable.ts";
import { type Block, type Document, factRows, type Layout, resolveSpan, spansOf, type Text } from "./document.ts";

export function toMarkdown(document: Document, layout: Layout): string {
  return `${document.map((block) => blockToMarkdown(block, layout)).join("\n\n")}\n`;
}

function blockToMarkdown(block: Block, layout: Layout): string {
  const inline = (text: Text): string =>
    spansOf(text)
      .map((span) => spanToMarkdown(resolveSpan(span, layout)))
      .join("")
      .trim();
  switch (block.type) {
    case "title":
      return `# ${inline(block.text)}`;
    case "heading":
      return `## ${inline(block.text)}`;
    case "paragraph":
      return block.lines.map((line) => inline(line).replace(/^(\d*)([-+=.)])/, "$1\\$2")).join("  \n");
    case "facts":
      return factRows(block)
        .map(([label, value]) => (label ? `- **${label}**: ${inline(value)}` : `  - ${inline(value)}`))
        .join("\n");
    case "table": {
      const footnotes = block.footnotes?.some((note) => note !== null) ? block.footnotes : undefined;
      const row = (cells: string[]): string =>
        `| ${cells.map((cell) => cell.replace(/(?<!\\)\||(?<=\\\\)\|/g, "\\|")).join(" | ")} |`;
      const extra = (cell: string): string[] => (footnotes ? [cell] : []);
      return [
        row([...block.columns.map(({ title }) => title), ...extra("")]),
        row([...block.columns.map(({ align }) => (align ? "---:" : "---")), ...extra("---")]),
        ...block.rows.map((cells, index) => row([...cells.map(inline), ...extra(inline(footnotes?.[index] ?? ""))])),
      ].join("\n");
    }
    case "code": {
      const fence = fenceFor(block.text, 3);
      return [fence + block.language, ...printableLines(block.text), fence].join("\n");
    }
  }
}

function spanToMarkdown({ text, style }: ReturnType<typeof resolveSpan>): string {
  const safe = printable(text);
  if (safe.trim() === "") return safe;
  if (style === "link" && /^https?:\/\/[^\s<>|]+$/.test(safe)) return `<${safe}>`;
  if (style === "code" || style === "link") return codeSpan(safe);
  // Our own prose marks commands with backticks. Whatever stands between two is inert as code too.
  const prose = safe
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 ? codeSpan(part) : escapeProse(part)))
    .join("");
  return style === "strong" && safe === safe.trim() ? `**${prose}**` : prose;
}

/** Also breaks what GitHub would turn into a link or a mention. */
function escapeProse(text: string): string {
  return text.replace(/[\\`*[\]<>&|~#@$!]|(?<![A-Za-z\d])_|_(?![A-Za-z\d])|:(?=\/\/)|(?<=www)\./g, "\\$&");
}

function codeSpan(text: string): string {
  const fence = fenceFor(text, 1);
  const pad = text.includes("`") ? " " : "";
  return fence + pad + text + pad + fence;
}

function fenceFor(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return "`".repeat(Math.max(least, longest + 1));
}
