import { rowCount, thousands } from "../../../common/wording.ts";
import { type Observation, quoteNode, type TableRows } from "./observation.ts";
import { actualRuns, estimatedRows, type PlanStep } from "./steps.ts";

/** A scan is reported from this many rows read in one pass. */
export const LARGE_TABLE_ROWS = 10_000;
/** Reading that many rows costs more than this, so a cheaper plan was made when the table was still small. */
const MIN_SCAN_COST = 50;

/** What Postgres assumes of an equality or a closed range for which it has no statistics. */
const DEFAULT_SHARE = 0.005;

export function looksGuessed(share: number): boolean {
  return Math.abs(share - DEFAULT_SHARE) < DEFAULT_SHARE / 50;
}

interface Pass {
  read: number;
  kept: number | null;
  /** The catalog's size of the table. */
  size: number | null;
  runs: number;
}

export function observeSeqScan(step: PlanStep, tableRows: TableRows): Observation | null {
  const { node } = step;
  if (node.type !== "Seq Scan" || node.table === null) return null;
  const size = tableRows(node.table);
  const pass = node.actual ? measuredPass(step, size) : estimatedPass(step, size);
  if (!pass || pass.read < LARGE_TABLE_ROWS) return null;

  const kept = "Filter" in node.details ? pass.kept : pass.read;
  return {
    kind: "seq-scan",
    message: `Postgres reads ${extent(step, pass)}${purpose(step, pass)}`,
    lines: quoteNode(node, "Filter", "Rows Removed by Filter"),
    table: node.table,
    node,
    rows: pass.read * pass.runs,
    keptShare: kept === null ? undefined : kept / pass.read,
    step,
  };
}

function measuredPass(step: PlanStep, size: number | null): Pass {
  const { rows = 0, loops = 0 } = step.node.actual ?? {};
  const removed = Number(step.node.details["Rows Removed by Filter"]) || 0;
  const runs = actualRuns(step);
  return { read: ((rows + removed) * loops) / runs, kept: (rows * loops) / runs, size, runs };
}

function estimatedPass(step: PlanStep, size: number | null): Pass | null {
  if (size === null || (step.node.totalCost ?? MIN_SCAN_COST) < MIN_SCAN_COST) return null;
  const rows = estimatedRows(step);
  // A LIMIT is full early only if rows match, and for UPPER(column) = ... Postgres merely assumes that 1 in 200 do.
  const assumed =
    rows !== null && looksGuessed(rows / size) && /\b(?:upper|lower)\(/.test(step.node.details.Filter ?? "");
  const share = assumed ? 1 : step.share;
  const kept = rows === null ? null : Math.min(rows, size) * share;
  return { read: size * share, kept, size, runs: step.runs };
}

function extent({ node, mayStopEarly, share }: PlanStep, { read, size, runs }: Pass): string {
  const about = node.actual ? "" : "about ";
  const times = Math.round(runs) > 1 ? `, ${about}${thousands(runs)} times over` : "";
  if (size === null || (mayStopEarly && read < 0.9 * size)) {
    return `${about}${rowCount(read)} of ${node.table} one after another${times}`;
  }
  return `${share < 1 && !node.actual ? "up to " : ""}the whole of ${node.table} (${about}${rowCount(read)})${times}`;
}

function purpose({ node }: PlanStep, { read, kept }: Pass): string {
  if (!("Filter" in node.details)) return "; no filter narrows this scan, so every row is passed on";
  if (kept === null) return " and tests each row against a filter";
  const count = `${node.actual ? "" : "an estimated "}${thousands(Math.max(kept, node.actual ? 0 : 1))}`;
  return kept < read / 2
    ? ` to keep ${count}: the filter discards most of them`
    : `; the filter keeps most of them (${count}), so an index on it would not help`;
}
