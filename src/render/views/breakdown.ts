import { count, milliseconds, percent, thousands } from "../../common/wording.ts";
import type { BreakdownReport } from "../../reports/schema/request-reports.ts";
import type { Block, Document, Text } from "../document.ts";
import { callTreeBlocks } from "./call-tree.ts";
import { callerSpans, footer, moreLine, requestHeader, shortId, timeBar } from "./common.ts";

export function breakdownView({
  request,
  time,
  tree,
  byFunction,
  byTable,
  byLine,
  omitted,
  notes,
}: BreakdownReport): Document {
  const shares = (title: string, rows: { label: Text; count: number; totalMs: number }[]): Block[] =>
    rows.length === 0
      ? []
      : [
          {
            type: "table",
            columns: [
              { title: "queries", align: "right" },
              { title: "time", align: "right" },
              { title: "share", align: "right" },
              { title },
            ],
            rows: rows.map(({ label, count: queries, totalMs }) => [
              thousands(queries),
              milliseconds(totalMs),
              percent(totalMs, time.dbMs),
              label,
            ]),
          },
        ];
  return [
    ...requestHeader(request),
    ...split(time),
    ...callTreeBlocks(tree),
    ...shares(
      "by function, with what it calls",
      byFunction.map((row) => ({ ...row, label: [`${row.name}, ${count(row.calls, "call")}  `, row.place] })),
    ),
    ...shares(
      "by table",
      byTable.map((row) => ({ ...row, label: row.table ?? "(none)" })),
    ),
    ...shares(
      "by calling line",
      byLine.map((row) => ({ ...row, label: callerSpans(row) })),
    ),
    ...moreLine(omitted, "rows"),
    ...footer(notes, shortId(request)),
  ];
}

function split(time: BreakdownReport["time"]): Block[] {
  const { totalMs, dbMs, restMs, silkMs } = time;
  const bar = timeBar(time);
  if (!bar || totalMs === null || restMs === null) return [];
  const silk = `Silk formats a stack and runs an EXPLAIN for every query: about ${milliseconds(silkMs)} of the rest, an estimate. It is gone in production.`;
  const rows: [string, Text][] = [
    ["total", bar],
    ["queries", `${milliseconds(dbMs)} (${percent(dbMs, totalMs)})`],
    ["the rest", `${milliseconds(restMs)} (${percent(restMs, totalMs)}), which is not all Python:`],
    ...(silkMs ? [["", silk] as [string, Text]] : []),
    ["", "Silk records no INSERTs, raw() or bare cursors, so their time is in the rest too."],
  ];
  return [{ type: "facts", rows, indented: false }];
}
