import { type Catalog, findColumn } from "../../database/store/catalog.ts";
import type { IndexAdvice } from "./advice.ts";

/** Django's names for the database's; null where they are unknown. */
export interface Names {
  model(table: string): string | null;
  field(table: string, column: string): string | null;
}

/** Django's limit on the name of an index. */
const MAX_NAME_LENGTH = 30;

/** By Django's defaults. A table's name does not give its model's capitals, so no model is named. */
export function inferredNames(catalog: Catalog): Names {
  return {
    model: () => null,
    field: (table, column) => (findColumn(catalog, table, column)?.references ? column.replace(/_id$/, "") : column),
  };
}

/** Names are unique across a schema, so one that has to be cut ends in a digest of what was cut. */
export function indexName({ table, columns, descending, method, transform, collation }: IndexAdvice): string {
  const words = [
    table,
    ...columns.map((column) => (descending.includes(column) ? `${column}_desc` : column)),
    ...(transform ? [transform.kind === "json-key" ? transform.key : transform.kind] : []),
    collation ?? { btree: "idx", prefix: "prefix", trigram: "trgm", contains: "gin" }[method],
  ];
  const whole = words.join("_");
  if (whole.length <= MAX_NAME_LENGTH && /^[a-z][a-z\d_]*$/.test(whole)) return whole;
  const plain = (word: string): string => word.toLowerCase().replace(/[^a-z\d_]/g, "");
  const stem = `${plain(table.replace(/^[^_]+_/, "")).slice(0, 12)}_${plain(columns.join("_"))}`;
  return `${
    stem
      .replace(/^[\d_]*/, "")
      .slice(0, MAX_NAME_LENGTH - 7)
      .replace(/_+$/, "") || "index"
  }_${digest(whole)}`;
}

/** FNV-1a: node:crypto takes longer to load than a small report to run. */
function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 8).toString(16).padStart(6, "0");
}
