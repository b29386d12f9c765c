import { clip, idList, milliseconds, queryCount, thousands } from "../../common/wording.ts";
import type { HotFunction } from "../../evidence/profile/hot-functions.ts";
import type { ProfileReport } from "../../reports/schema/request-reports.ts";
import { type Block, type Document, dim, heading, strong, type Text, warn } from "../document.ts";
import { footer, moreLine, requestHeader, sqlSpan } from "./common.ts";

export function profileView({ request, app, others, silk, blocks, omitted, notes }: ProfileReport): Document {
  return [
    ...requestHeader(request),
    ...functionTable("the app", app),
    ...functionTable("libraries and built-ins", others),
    ...functionTable("Silk itself", silk),
    ...blocks.flatMap(profileBlock),
    ...moreLine(omitted, "rows"),
    ...footer(notes, null),
  ];
}

function functionTable(title: string, functions: HotFunction[]): Block[] {
  const rows = functions.map(({ function: name, file, line, calls, ownMs, cumulativeMs }): Text[] => [
    `${thousands(cumulativeMs)} ms`,
    `${thousands(ownMs)} ms`,
    thousands(calls),
    [clip(name, 70), ...(file && line ? ["  ", { file, line }] : [])],
  ]);
  const right = "right" as const;
  const columns = [
    { title: "in all", align: right },
    { title: "own", align: right },
    { title: "calls", align: right },
    { title },
  ];
  return rows.length > 0 ? [{ type: "table", columns, rows }] : [];
}

function profileBlock(block: ProfileReport["blocks"][number]): Block[] {
  const rows: [string, Text][] = block.location ? [["at", block.location]] : [];
  rows.push([
    "ran",
    block.queryCount > 0
      ? `${idList(block.queryIds, block.queryCount)}, in ${milliseconds(block.dbMs)}`
      : "no recorded queries",
  ]);
  for (const { sql, count } of block.shapes) rows.push(["", [`${thousands(count)} × `, sqlSpan(sql, 120)]]);
  if (block.raised) rows.push(["note", warn("It ended with an exception.")]);
  return [
    heading(
      strong(`silk_profile "${block.name}"`),
      "  ",
      dim(`(${milliseconds(block.ms)}, ${queryCount(block.queryCount)})`),
    ),
    { type: "facts", rows, indented: true },
  ];
}
