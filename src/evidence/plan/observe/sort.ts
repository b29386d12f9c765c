import { rowCount, thousands } from "../../../common/wording.ts";
import { inputsOf, type PlanNode } from "../../../database/plan/node.ts";
import { type Observation, quoteNode } from "./observation.ts";
import { actualRuns, estimatedRows, type PlanStep } from "./steps.ts";

/** A sort in memory is reported from this many rows; one on disk always. */
export const LARGE_SORT_ROWS = 50_000;

export function observeSort(step: PlanStep): Observation | null {
  const { node } = step;
  const [input] = node.type === "Sort" || node.type === "Incremental Sort" ? inputsOf(node) : [];
  if (!input) return null;

  // The input's rows, since a sort under a LIMIT returns only a few.
  const rows = input.actual ? (input.actual.rows * input.actual.loops) / actualRuns(step) : (estimatedRows(step) ?? 0);
  const spills = spillsOf(node);
  if (spills.size === 0 && (rows < LARGE_SORT_ROWS || node.type === "Incremental Sort")) return null;

  return {
    kind: "sort",
    message: `Postgres sorts ${input.actual ? "" : "an estimated "}${rowCount(rows)}${consequence(step, spills)}`,
    lines: quoteNode(node, ...new Set(["Sort Key", "Sort Method", ...spills.keys()])),
    table: input.table,
    node,
    rows,
  };
}

/** Kilobytes written, by the detail that reports them: the leader and each worker have their own. */
function spillsOf(node: PlanNode): Map<string, number> {
  const spills = new Map<string, number>();
  for (const [name, value] of Object.entries(node.details)) {
    const disk = /^(?:Sort Method|Worker \d+|.+ Groups)$/.test(name) ? /Disk: (\d+)kB/.exec(value) : null;
    if (disk) spills.set(name, Number(disk[1]));
  }
  return spills;
}

function consequence({ share }: PlanStep, spills: Map<string, number>): string {
  const kilobytes = [...spills.values()].reduce((sum, size) => sum + size, 0);
  if (spills.size > 0) return ` on disk (${thousands(kilobytes)} kB), because they do not fit in work_mem`;
  return share < 0.5 ? " to return only the first of them" : " before it can return the first";
}
