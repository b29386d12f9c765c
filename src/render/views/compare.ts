import { count, milliseconds, queryCount, thousands } from "../../common/wording.ts";
import type { FindingSummary } from "../../reports/compare/side.ts";
import type { CompareReport, ShapeChange, Spread, Timing } from "../../reports/schema/compare-report.ts";
import type { Request } from "../../reports/schema/parts.ts";
import {
  type Block,
  bad,
  code,
  type Document,
  dim,
  good,
  link,
  paragraph,
  strong,
  type Text,
  warn,
} from "../document.ts";
import { footer, moreLine, shortId, statusSpan } from "./common.ts";

const OUTCOMES = { better: good("Better"), worse: bad("Worse"), same: strong("Same"), unclear: warn("Unclear") };

export function compareView(report: CompareReport): Document {
  const { before, after, verdict, timing, shapes, unchangedShapes, findings, omitted, notes } = report;
  const findingRows = [
    ...labelled("gone", findings.gone),
    ...labelled("new", findings.new),
    ...labelled("remains", findings.remaining),
  ];
  const times: [string, Text][] = timing
    ? [
        ["in queries", spreads(timing.db)],
        ["without Silk", spreads(timing.app)],
        ["from", `${count(timing.samples.before, "request")} before and ${timing.samples.after} after`],
      ]
    : [];
  const unfixed = findings.new.length + findings.remaining.length > 0;
  return [
    { type: "title", text: [OUTCOMES[verdict.outcome], "  ", strong(`${after.method} ${after.path}`)] },
    paragraph(verdict.summary),
    {
      type: "facts",
      rows: [...requestRows("before", before), ...requestRows("after", after), ...times],
      indented: false,
    },
    ...(shapes.length > 0 ? [shapeTable(shapes)] : []),
    ...(unchangedShapes > 0 ? [paragraph(dim(`${count(unchangedShapes, "shape")} did not change.`))] : []),
    ...(findingRows.length > 0 ? [{ type: "facts", rows: findingRows, indented: false } as const] : []),
    ...moreLine(omitted, "shapes and findings"),
    ...footer(notes, unfixed ? shortId(after) : null),
  ];
}

function requestRows(label: string, request: Request): [string, Text][] {
  const { totalMs, dbMs, url } = request;
  const times = `  ${milliseconds(totalMs)}, ${milliseconds(dbMs)} in ${queryCount(request.queryCount)}`;
  return [
    [label, [statusSpan(request), totalMs === null ? "" : times]],
    ["", link(url)],
  ];
}

function spreads({ before, after }: Timing): string {
  const spell = ({ medianMs, minMs, maxMs }: Spread): string =>
    milliseconds(medianMs) + (minMs < maxMs ? ` (${milliseconds(minMs)} to ${milliseconds(maxMs)})` : "");
  return `${spell(before)} → ${spell(after)}`;
}

function shapeTable(shapes: ShapeChange[]): Block {
  return {
    type: "table",
    columns: [
      { title: "shape" },
      { title: "before", align: "right" },
      { title: "time", align: "right" },
      { title: "after", align: "right" },
      { title: "time", align: "right" },
      { title: "query", flexible: true },
    ],
    rows: shapes.map(({ change, replanned, before, after, sql }) => [
      replanned ? "new plan" : change,
      ...[before, after].flatMap((total) =>
        total ? [thousands(total.count), milliseconds(total.totalMs)] : [change === "unknown" ? "?" : "0", ""],
      ),
      code(sql),
    ]),
  };
}

function labelled(label: string, findings: FindingSummary[]): [string, Text][] {
  return findings.map(({ message, location }, index) => [
    index === 0 ? label : "",
    location ? [message, "  ", location] : message,
  ]);
}
