import { groupBy } from "../../../../common/collections.ts";
import type { Plan, PlanNode } from "../../../plan/node.ts";
import { CORRELATED, outlineNode, outlinePlan } from "../../../plan/outline.ts";

const SELECT_TYPE =
  "(?:(?:DEPENDENT|UNCACHEABLE|LATERAL|RECURSIVE) )?(?:SIMPLE|PRIMARY|SUBQUERY|DERIVED|MATERIALIZED|UPDATE|DELETE|(?:UNION|EXCEPT|INTERSECT|UNIT)(?: RESULT)?)";
const ACCESS =
  "ALL|None|system|const|fulltext|(?:hash_)?(?:index|range|index_merge|ALL)|(?:eq_ref|ref|ref_or_null)(?:\\|filter)?|range\\|filter|unique_subquery|index_subquery";
// MySQL adds `partitions` and `filtered`; MariaDB's ANALYZE adds r_rows, filtered and r_filtered.
const ROW = new RegExp(
  `^(?<id>\\d+|None) (?<select>${SELECT_TYPE}) (?<alias>\\S+) (?:(?:None|(?!(?:${ACCESS}) )\\S+) )?(?<access>${ACCESS}) \\S+ (?<key>\\S+) \\S+ \\S+ (?<rows>\\d+|None)(?= |$)(?: \\(\\d+%\\))?(?<figures>(?: (?:[\\d.]+|None)(?: \\(\\d+%\\))?(?= |$))*) ?(?<extra>.*)$`,
);

type Row = Record<"line" | "id" | "select" | "alias" | "access" | "key" | "rows" | "figures" | "extra", string>;

/** The rows of a traditional EXPLAIN, as Silk joins their columns with spaces. */
export function parseMysqlRows(stored: string): Plan | null {
  const rows: Row[] = [];
  for (const line of stored.trim().split(/(?<! ) *\r?\n/)) {
    const columns = ROW.exec(line)?.groups;
    if (!columns) return null;
    rows.push({ ...columns, line } as Row);
  }
  const nodes = [...groupBy(rows, ({ id }) => id).values()].flatMap((select, position) => {
    const steps = [...select.map(accessOf), ...select.flatMap(workOf)];
    if (position === 0) return steps.map((node) => ({ node, depth: 0 }));
    const subplan = /^(?:DEPENDENT|UNCACHEABLE|LATERAL)/.test(select[0]?.select ?? "") ? CORRELATED : null;
    return [{ node: outlineNode("Subquery", "", { subplan }), depth: 0 }, ...steps.map((node) => ({ node, depth: 1 }))];
  });
  return outlinePlan(nodes, rows.map(({ line }) => line).join("\n"));
}

function accessOf({ line, alias, access, key, rows, figures, extra }: Row): PlanNode {
  const counted = figures.match(/ (?:[\d.]+|None)/g) ?? [];
  // Under a sort with a LIMIT, MariaDB's r_rows counts the rows that the sort kept, not those read.
  const read = counted.length === 3 ? Number(counted[0]) : Number.NaN;
  const keptBySort = extra.includes("Using filesort") && read < Number(rows) / 2;
  return outlineNode(/^(?:hash_)?(?:ALL|index)$/.test(access) ? "Seq Scan" : "Index Scan", line, {
    alias: alias === "None" || alias.startsWith("<") ? null : alias,
    index: key === "None" || access.startsWith("hash_") ? null : key,
    rows: rows === "None" ? null : Number(rows),
    actual: Number.isNaN(read) || keptBySort ? null : { totalMs: null, rows: read, loops: 1 },
    details: /hash join|BNLH/.test(extra) ? { Once: "hash join" } : {},
  });
}

function workOf({ line, extra }: Row): PlanNode[] {
  if (extra.includes("Using filesort")) return [outlineNode("Sort", line)];
  return extra.includes("Using temporary") ? [outlineNode("Group", line)] : [];
}
