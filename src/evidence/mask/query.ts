import { formOf } from "../../database/dialect/value-forms.ts";
import type { Catalog } from "../../database/store/catalog.ts";
import type { Reading } from "../sql/reading.ts";
import { slotOf } from "../sql/slots.ts";
import type { SqlNode } from "../sql/tree.ts";
import { maskUrls } from "./http.ts";
import { holdsSecretKey, isSecretColumn, isSecretName, MASK } from "./sensitive.ts";

// Without the \b, each letter of a long word would start a search through the rest of it.
const COMPARED_NAME = /["`]?\b(\w+)["`]?(?:::\w+)?\)* (?:=|<>|LIKE|IN) /g;

/** The values and literals of a query that belong to a sensitive column or key. */
export function secretNodes(reading: Reading, catalog: Catalog): SqlNode[] {
  return reading.nodes.filter(
    (node) =>
      (node.kind === "value" || (node.kind === "constant" && node.text.endsWith("'"))) && isSecret(node, catalog),
  );
}

function isSecret(node: SqlNode, catalog: Catalog): boolean {
  if (holdsSecretKey(node.text) || secretComparisonEnd(node.text) !== null) return true;
  if (/[/?]/.test(node.text) && maskUrls(node.text) !== node.text) return true;
  const { column, keys } = slotOf(node, catalog);
  const form = formOf(node.text);
  // `session_id = 7` and `token_expires_at < ...` say nothing secret, and are evidence.
  if (form === "timestamp" || form === "boolean" || (form === "integer" && column?.name.endsWith("_id"))) return false;
  return (column !== null && isSecretColumn(column.table, column.name)) || keys.some(isSecretName);
}

/** The recorded text with its secrets masked. With no reading, their ends are unknown, so the rest of the text goes. */
export function maskQuery(text: string, secrets: SqlNode[] | null): string {
  if (!secrets) {
    const end = holdsSecretKey(text) ? text.search(/[{[]/) : secretComparisonEnd(text);
    return end === null || end < 0 ? text : text.slice(0, end) + MASK;
  }
  let masked = "";
  let copied = 0;
  for (const { start, end } of secrets) {
    masked += text.slice(copied, start) + MASK;
    copied = end;
  }
  return masked + text.slice(copied);
}

function secretComparisonEnd(text: string): number | null {
  for (const match of text.matchAll(COMPARED_NAME)) {
    const table = /(\w+)["`]\.$/.exec(text.slice(Math.max(0, match.index - 80), match.index))?.[1] ?? null;
    if (isSecretColumn(table, match[1] ?? "")) return match.index + match[0].length;
  }
  return null;
}
