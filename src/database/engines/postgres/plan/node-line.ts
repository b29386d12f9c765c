import type { PlanNode } from "../../../plan/node.ts";

/** Longer than any type with four names of 63 bytes and its figures. */
const MAX_LINE_LENGTH = 2000;

const NUMBER = String.raw`\d+(?:\.\d+)?`;
const NAME = '(?:"(?:[^"]|"")*"|[^\\s".()]+)';
const NODE_LINE = new RegExp(
  [
    "^(?<parallel>Parallel )?(?:Async )?(?:Partial |Finalize )?",
    "(?<title>[A-Z][A-Za-z]*(?: [A-Z][A-Za-z]*)*)(?: \\([^()=]+\\)(?<!\\(never executed\\)))?",
    `(?: using (?<index>${NAME}))?`,
    `(?: on (?:${NAME}\\.)?(?<target>${NAME})(?: (?<alias>${NAME}))?)?`,
    `(?: +\\(cost=(?<startup>${NUMBER})\\.\\.(?<total>${NUMBER}) rows=(?<rows>${NUMBER}) width=(?<width>\\d+)\\))?`,
    `(?: +\\(actual (?:time=${NUMBER}\\.\\.(?<ms>${NUMBER}) )?rows=(?<actualRows>${NUMBER}) loops=(?<loops>\\d+)\\)`,
    "| +(?<never>\\(never executed\\)))?$",
  ].join(""),
);
const JOIN = /^(Nested Loop|Hash|Merge)(?: (.+))? Join$/;
const ON_A_TABLE =
  /^(?:(?:Seq|Sample|Index|Index Only|Bitmap Heap|Tid|Tid Range|Foreign|Custom) Scan|(?:Foreign )?(?:Insert|Update|Delete)|Merge)$/;

/** One node of the text format, given without indentation or arrow. */
export function parseNodeLine(line: string, subplan: string | null): PlanNode | null {
  const parts = line.length > MAX_LINE_LENGTH ? undefined : NODE_LINE.exec(line)?.groups;
  if (!parts?.title) return null;
  const { type, joinType } = typeOf(parts.title);
  const target = unquote(parts.target);
  const table = ON_A_TABLE.test(type) ? target : null;
  const onAnIndex = type === "Bitmap Index Scan";
  return {
    type,
    parallel: parts.parallel !== undefined,
    joinType,
    subplan,
    table,
    alias: unquote(parts.alias) ?? (table === null && !onAnIndex ? target : null),
    index: onAnIndex ? target : unquote(parts.index),
    startupCost: numberOrNull(parts.startup),
    totalCost: numberOrNull(parts.total),
    rows: numberOrNull(parts.rows),
    width: numberOrNull(parts.width),
    actual:
      parts.loops || parts.never
        ? { totalMs: numberOrNull(parts.ms), rows: Number(parts.actualRows ?? 0), loops: Number(parts.loops ?? 0) }
        : null,
    details: {},
    line,
    children: [],
  };
}

function typeOf(title: string): Pick<PlanNode, "type" | "joinType"> {
  const [, method, joinType = null] = JOIN.exec(title) ?? [];
  if (method) return { type: method === "Nested Loop" ? method : `${method} Join`, joinType };
  return { type: title.replace(/ (?:Backward|(?:Intersect|Except)(?: All)?)$/, ""), joinType: null };
}

function unquote(name: string | undefined): string | null {
  return name?.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : (name ?? null);
}

function numberOrNull(digits: string | undefined): number | null {
  return digits === undefined ? null : Number(digits);
}
