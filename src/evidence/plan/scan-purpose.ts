import { inputsOf, type PlanNode } from "../../database/plan/node.ts";
import { type Condition, conditionOf, keyOf, type Scope } from "./conditions.ts";
import { chainOf, parseExpression, parseSortKeys } from "./expression.ts";
import { actualRuns, estimatedRows, type PlanStep } from "./observe/steps.ts";

/** A sort of a scan's rows by its own columns, of which a LIMIT takes only the first. */
export interface TopRows {
  sort: PlanStep;
  keys: { column: string; descending: boolean }[];
  /** The share of the sorted rows that is asked for. */
  share: number;
}

export interface JoinLookup {
  join: PlanStep;
  condition: Condition;
  /** The rows that the join yields, or those of its other side if they are more. */
  rows: number;
}

const PASSES_ROWS_ON = /^(?:Gather|Result|Hash|Materialize)$/;
const JOIN = /^(?:Hash Join|Nested Loop)$/;

export function topRowsOf(scan: PlanStep, scope: Scope): TopRows | null {
  let sort = scan.parent;
  while (sort && (PASSES_ROWS_ON.test(sort.node.type) || keepsEveryRow(sort.node, scan.node))) sort = sort.parent;
  if (sort?.node.type !== "Sort" || !isLimited(sort)) return null;
  const keys: TopRows["keys"] = [];
  for (const { expression, modifiers } of parseSortKeys(sort.node.details["Sort Key"] ?? "")) {
    const key = keyOf(expression, scope);
    if (!key || key.transform || !/^(?:DESC)?$/.test(modifiers)) return null;
    keys.push({ column: key.column, descending: modifiers === "DESC" });
  }
  return { sort, keys, share: sort.share || 1 };
}

/** The equality by which a scan's rows are joined to others, which an index could look up instead. */
export function joinLookupOf(scan: PlanStep, scope: Scope): JoinLookup | null {
  let side = scan;
  while (side.parent && PASSES_ROWS_ON.test(side.parent.node.type)) side = side.parent;
  const join = side.parent;
  if (!join || !JOIN.test(join.node.type) || side.node.subplan || /Anti|Full/.test(join.node.joinType ?? ""))
    return null;
  const { "Hash Cond": hashed, "Join Filter": filtered } = join.node.details;
  const condition = chainOf(parseExpression(hashed ?? filtered ?? ""), "AND")
    .map((part) => conditionOf(part, scope))
    .find((found) => found?.test === "equal" && found.key.transform === null);
  const other = inputsOf(join.node).find((input) => input !== side.node);
  const { actual } = join.node;
  const joined = actual ? (actual.rows * actual.loops) / actualRuns(join) : estimatedRows(join);
  const otherRows = other?.actual?.rows ?? other?.rows ?? null;
  return condition && joined !== null && otherRows !== null
    ? { join, condition, rows: Math.max(joined, otherRows) }
    : null;
}

function isLimited({ parent }: PlanStep): boolean {
  if (!parent) return false;
  return (
    parent.node.type === "Limit" ||
    (/^(?:Gather Merge|Result|Nested Loop)$/.test(parent.node.type) && isLimited(parent))
  );
}

/** A join such as select_related() makes: nothing on its other side filters the scan's rows. */
function keepsEveryRow(join: PlanNode, scan: PlanNode): boolean {
  const filters = (node: PlanNode): boolean =>
    node !== scan &&
    ("Filter" in node.details ||
      Object.entries(node.details).some(([name, text]) => name.endsWith("Cond") && /'|[=<>] \d/.test(text)) ||
      node.children.some(filters));
  return JOIN.test(join.type) && !/Semi|Anti|Full/.test(join.joinType ?? "") && !filters(join);
}
