import { calledName, isList, type SqlNode } from "./tree.ts";

const ELLIPSIS = "…";
// Stand-ins that no database text can hold; "?" itself is also a JSON operator.
const VALUE = "\0v";
const MORE = "\0m";
/** Enough to tell two statements apart. */
const ROUGH_LENGTH = 100_000;

/** The statement with `?` for each value, and each list of like items folded, so that its length does not count. */
export function shapeOf(text: string, root: SqlNode): string {
  return spell(text, root).replaceAll(VALUE, "?").replaceAll(MORE, `, ${ELLIPSIS}`);
}

/** The shape as SQL that a parser takes. */
export function parsableShape(text: string, root: SqlNode): string {
  return spell(text, root)
    .replaceAll(VALUE, () => "$1")
    .replaceAll(MORE, "");
}

function spell(text: string, node: SqlNode): string {
  if (node.kind === "value") return VALUE;
  const own = text.slice(node.start, node.end);
  if (node.kind !== "open") return own;
  const close = node.closedBy ? text.slice(node.closedBy.start, node.closedBy.end) : "";
  const parts = node.children.map((child) => spell(text, child));
  const itemsAt = (separator: string): string[] => split(node, parts, separator);

  if (isList(node) || node.text === "ARRAY[") {
    const items = itemsAt(",");
    if (allAlike(items) && !/^select/i.test(items[0] ?? "")) return `${own}${items[0]}${MORE}${close}`;
  } else if (node.text === "CASE") {
    const [, ...branches] = itemsAt("WHEN");
    const [last = "", otherwise = ""] = splitAtElse(node, parts, branches.pop() ?? "");
    // bulk_update writes NULL into the template for the rows that have None.
    const alike = [...branches, last].map((branch) =>
      node.clause === "SET" ? branch.replace(/ THEN NULL$/, ` THEN ${VALUE}`) : branch,
    );
    if (allAlike(alike)) return `CASE WHEN ${alike[0]}${otherwise}${close}`;
  } else if (calledName(node) === "") {
    // A chain of one has no brackets of its own, so a folded chain has none either.
    const items = itemsAt("OR");
    if (items.length > 1 && allAlike(items)) return items[0] ?? "";
  }
  return own + parts.join("") + close;
}

function split(node: SqlNode, parts: string[], separator: string): string[] {
  const items = [""];
  for (const [index, child] of node.children.entries()) {
    if (child.kind !== "value" && child.text === separator) items.push("");
    else items[items.length - 1] += parts[index] ?? "";
  }
  return items;
}

function splitAtElse(node: SqlNode, parts: string[], lastBranch: string): [string, string] {
  const at = node.children.findLastIndex((child) => child.kind === "keyword" && child.text === "ELSE");
  const otherwise = at < 0 ? "" : parts.slice(at).join("");
  return [lastBranch.slice(0, lastBranch.length - otherwise.length), otherwise];
}

function allAlike(items: string[]): boolean {
  return Boolean(items[0]?.includes(VALUE)) && items.every((item) => item === items[0]);
}

/** For text that has no reading: a rough shape, so that its repeats still fall together. */
export function roughShape(text: string): string {
  return text
    .slice(0, ROUGH_LENGTH)
    .replace(
      /("[^"\n]*"|`[^`\n]*`)|'(?:[^']|'')*'|\b[\da-f]{8}(?:-[\da-f-]{27}|[\da-f]{24})\b|(?<!\w)\d[\d.:+-]*/g,
      (_, name?: string) => name ?? "?",
    )
    .replace(/\?(?:, \?)+/g, `?, ${ELLIPSIS}`);
}
