import type { Catalog, Column } from "../../../database/store/catalog.ts";
import { nameParts, tableOf } from "../token.ts";
import type { SqlNode } from "../tree.ts";

/** What is known of an UPDATE's SET list, whose values no stored plan shows. */
export type SetVerdict = "proven" | "refuted" | "open";

const ROW_ID_WIDTH = 6;
// From Postgres 14, the one scan under an Update carries the row id and the new values, and nothing else.
const LONE_SCAN_WIDTH = /^Update on .* rows=0 width=0\).*\n {2}-> {2}(?:Seq|Index|Bitmap Heap) Scan .* width=(\d+)\)/;

/** Tells `SET "a" = x, "b" = y` from `SET "a" = ` with the text `x, "b" = y`, where that can be done. */
export function judgeAssignments(root: SqlNode, catalog: Catalog, storedPlan: string | null): SetVerdict {
  const nodes = root.children.filter((node) => node.clause === "SET").slice(1);
  const starts = nodes.flatMap((_, index) => (index === 0 || nodes[index - 1]?.kind === "comma" ? [index] : []));
  const names = starts.map((index) => nameParts(nodes[index]?.text ?? "")[0]);
  const assigned = starts.map((index) => nodes[index + 2]);
  if (new Set(names).size < names.length) return "refuted";

  const target = root.children.find((node) => node.kind === "table");
  const table = target && catalog.get(tableOf(target).name);
  if (!table) return "open";
  const columns = names.map((name) => table.columns.find((column) => column.name === name));
  if (!columns.every((column): column is Column => column !== undefined)) return "refuted";

  // Django writes NULL for None, which a required column cannot take: there, the four letters are text.
  if (columns.some((column, index) => !column.nullable && assigned[index]?.text === "NULL")) return "refuted";

  const onlyConstants =
    nodes.length === names.length * 4 - 1 && assigned.every((node) => node?.kind === "value" || node?.text === "NULL");
  const plannedWidth = LONE_SCAN_WIDTH.exec(storedPlan ?? "")?.[1];
  if (plannedWidth && onlyConstants && columns.every((column) => column.plannedWidth)) {
    const width = columns.reduce((sum, column) => sum + (column.plannedWidth ?? 0), ROW_ID_WIDTH);
    return width === Number(plannedWidth) ? "proven" : "refuted";
  }
  const savesWholeRow = table.columns.every((column) => column.primary || column.generated || columns.includes(column));
  return savesWholeRow ? "proven" : "open";
}
