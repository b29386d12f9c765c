import { MAX_PLAN_DEPTH, type Plan, type PlanNode } from "../../../plan/node.ts";
import { parseNodeLine } from "./node-line.ts";

const ARROW = "->  ";
const SUBPLAN_LABEL = /^(?:(?:Sub|Init)Plan \w+|CTE (?!Scan on ).+)/;
/** Postgres prints the names on these lines unquoted, so a quote there opens nothing. */
const UNQUOTED_LINE = /^ *(?:CTE (?!Scan on )|Trigger )/;

export function parseTextPlan(text: string): Plan | null {
  const [first = "", ...rest] = logicalLines(text);
  const root = parseNodeLine(first.trim(), null);
  if (!root || !isPostgresRoot(root)) return null;

  const rootIndent = indentOf(first);
  const ancestors = [{ node: root, indent: rootIndent }];
  let current = root;
  let subplan: string | null = null;
  let inSummary = false;
  let executionMs: number | null = null;

  for (const line of rest) {
    const indent = indentOf(line);
    const content = line.trim();
    inSummary ||= indent <= rootIndent;
    if (inSummary) {
      const time = /^Execution Time: (\d+(?:\.\d+)?) ms/.exec(content);
      if (time) executionMs = Number(time[1]);
    } else if (content.startsWith(ARROW)) {
      const node = parseNodeLine(content.slice(ARROW.length), subplan);
      while ((ancestors.at(-1)?.indent ?? -1) >= indent) ancestors.pop();
      if (!node || ancestors.length >= MAX_PLAN_DEPTH) return null;
      ancestors.at(-1)?.node.children.push(node);
      ancestors.push({ node, indent });
      current = node;
      subplan = null;
    } else {
      subplan = SUBPLAN_LABEL.exec(content)?.[0] ?? null;
      if (subplan === null) addDetail(current, content);
    }
  }
  return { root, analyzed: root.actual !== null, executionMs, text };
}

/** With COSTS off, only the name tells a plan from any other text. */
function isPostgresRoot(root: PlanNode): boolean {
  const known =
    /^(?:[A-Za-z ]{1,20} Scan|(?:Hash|Merge) Join|Nested Loop|(?:Hash|Group|Mixed)?Aggregate|(?:Incremental )?Sort|(?:Merge )?Append|Gather(?: Merge)?|(?:Hash)?SetOp|Limit|Result|Unique|Group|WindowAgg|LockRows|ProjectSet|Materialize|Insert|Update|Delete|Merge)$/;
  return root.totalCost !== null || root.actual !== null || known.test(root.type);
}

/** The first wins: a worker's figures repeat the leader's names further down. */
function addDetail(node: PlanNode, content: string): void {
  const name = /^([A-Z][\w /-]{0,60}): /.exec(content)?.[1];
  if (name) node.details[name] ??= content.slice(name.length + 1).trim();
}

/** Non-blank lines, where a line break inside a literal or a quoted name does not end the line. */
function logicalLines(text: string): string[] {
  const lines: string[] = [];
  let pending = "";
  let quote: string | null = null;
  for (const line of text.split("\n")) {
    if (quote !== null || !UNQUOTED_LINE.test(line)) quote = quoteOpenAfter(line, quote);
    pending += quote === null ? line : `${line}\n`;
    if (quote !== null) continue;
    lines.push(pending);
    pending = "";
  }
  return [...lines, pending].filter((line) => line.trim() !== "");
}

function quoteOpenAfter(line: string, openBefore: string | null): string | null {
  let open = openBefore;
  for (let at = 0; at < line.length; at++) {
    const char = line.charAt(at);
    if (char === open) open = null;
    else if (open === null && (char === "'" || char === '"')) open = char;
  }
  return open;
}

function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}
