import { maxBy } from "../../../common/collections.ts";
import { rowCount, thousands } from "../../../common/wording.ts";
import type { Plan, PlanNode } from "../../../database/plan/node.ts";
import { CORRELATED } from "../../../database/plan/outline.ts";
import type { Observation, TableRows } from "./observation.ts";
import { LARGE_TABLE_ROWS } from "./seq-scan.ts";
import { LARGE_SORT_ROWS } from "./sort.ts";

/** What the SELECT that names a table says of it. */
export interface TableUse {
  table: string;
  filtered: boolean;
  /** LIMIT and OFFSET together; null when every row is wanted. */
  wanted: number | null;
}

export interface Subject {
  tableRows: TableRows;
  /** By the name that the plan has for a table; null when the statement gives that name to several. */
  useOf(alias: string): TableUse | null;
  ms: number | null;
}

/** No engine reads rows faster, so a quicker query did not read them all. */
const MAX_ROWS_PER_MS = 100_000;

/** The full scans of large tables in a plan of `server`, and the temporary work on what they yield. */
export function observeOutline({ root }: Plan, subject: Subject, server: string): Observation[] {
  return observeSelect(root, false, subject, server).sort((a, b) => b.rows - a.rows);
}

function observeSelect(select: PlanNode, perRow: boolean, subject: Subject, server: string): Observation[] {
  const steps = stepsIn(select);
  const work = steps.find(({ type }) => type === "Sort") ?? steps.find(({ type }) => type === "Group");
  const reads = steps.filter(({ alias }) => alias !== null);
  const scans = reads.flatMap((node, position) => {
    const use = node.type === "Seq Scan" ? subject.useOf(node.alias ?? "") : null;
    const rows = use ? rowsRead(node, use, work !== undefined, subject) : 0;
    if (!use || rows < LARGE_TABLE_ROWS) return [];
    const inner = position > 0 && select.children.includes(node) && !("Once" in node.details);
    const message = `${server} ${describeScan(node, use, rows, work !== undefined)}${repetition(node, perRow, inner)}`;
    const scan: Observation = { kind: "seq-scan", message, lines: [node.line], table: use.table, node, rows };
    return [{ scan, use }];
  });
  // These plans do not say how many rows pass a filter, so only the work on a whole table has a known size.
  const input = maxBy(
    scans.filter(({ use }) => !use.filtered),
    ({ scan }) => scan.rows,
  )?.scan;
  return [
    ...scans.map(({ scan }) => scan),
    ...(work && input && input.rows >= LARGE_SORT_ROWS ? [observeWork(work, input, server)] : []),
    ...steps
      .filter(({ type }) => type === "Subquery")
      .flatMap((node) => observeSelect(node, perRow || node.subplan === CORRELATED, subject, server)),
  ];
}

function stepsIn(node: PlanNode): PlanNode[] {
  return node.children.flatMap((child) => [child, ...(child.type === "Subquery" ? [] : stepsIn(child))]);
}

function rowsRead(node: PlanNode, use: TableUse, blocked: boolean, { tableRows, ms }: Subject): number {
  if (node.actual) return node.actual.rows;
  // The plan's own figure is as of the recording.
  const size = node.rows ?? tableRows(use.table) ?? 0;
  if (use.wanted === null || blocked) return size;
  if (!use.filtered) return Math.min(size, use.wanted);
  return ms !== null && ms * MAX_ROWS_PER_MS < size ? 0 : size;
}

function describeScan(node: PlanNode, { table, filtered, wanted }: TableUse, rows: number, blocked: boolean): string {
  const count = `${node.actual ? "" : "about "}${rowCount(rows)}`;
  const through = node.index ? ` through ${node.index}` : "";
  const test = filtered ? " and tests each row against a filter" : "";
  if (wanted === null || blocked) return `reads the whole of ${table}${through} (${count})${test}`;
  return `reads ${filtered && !node.actual ? "up to " : ""}${count} of ${table}${through}${test} until its LIMIT is full`;
}

function repetition({ actual, details }: PlanNode, perRow: boolean, inner: boolean): string {
  if (actual && actual.loops > 1) return `, ${thousands(actual.loops)} times over`;
  if (perRow) return ", again for each row of the outer query";
  if (details.Once) return `, for the ${details.Once} that it makes each time`;
  return inner ? ", against the rows of the tables joined before it" : "";
}

function observeWork(node: PlanNode, { rows, table }: Observation, server: string): Observation {
  const message =
    node.type === "Sort"
      ? `${server} sorts about ${rowCount(rows)} before it can return the first`
      : `${server} passes about ${rowCount(rows)} through a temporary table`;
  return { kind: "sort", message, lines: [node.line], table, node, rows };
}
