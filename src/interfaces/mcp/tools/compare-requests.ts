import { shortId } from "../../../render/views/common.ts";
import { compareView } from "../../../render/views/compare.ts";
import { capSql } from "../../../reports/caps.ts";
import type { FindingSummary } from "../../../reports/compare/side.ts";
import { compare } from "../../../reports/compare.ts";
import * as schemas from "../../../reports/schema/compare-report.ts";
import { offset, request } from "../inputs.ts";
import { requireOffset, restOfRows, rowSizes } from "../paging.ts";
import { call, defineTool, type Tool } from "../tool.ts";

const ROWS = 30;

export const compareRequests: Tool = defineTool({
  name: "compare_requests",
  title: "Compare before and after",
  description:
    "Says whether a change made a request better, worse or the same: queries, time against noise, and the findings that went, came or remain. Repeat the HTTP request after the change first.",
  input: {
    before: request.describe("The id or Silk URL of a request from before the change."),
    after: request.optional().describe("By default the newest request to the same endpoint."),
    offset,
  },
  output: schemas.compare,
  async run({ before, after, offset }, { context }) {
    const report = await compare({ ...context, all: true }, before, after);
    const { findings, shapes } = report;
    // One offset runs through the four lists, what is still wrong first.
    const lists: unknown[][] = [findings.new, findings.remaining, findings.gone, shapes];
    const total = lists.flat().length;
    requireOffset(offset, total, "the findings and shapes");
    const unfixed = findings.new.length + findings.remaining.length > 0;
    return {
      ...rowSizes(Math.min(ROWS, total - offset)),
      at(size) {
        const onPage = <Row>(list: Row[]): Row[] => {
          const start = offset - lists.slice(0, lists.indexOf(list)).flat().length;
          return list.slice(Math.max(0, start), Math.max(0, start + size));
        };
        const short = (list: FindingSummary[]): FindingSummary[] =>
          onPage(list).map((one) => ({ ...one, sql: one.sql && capSql(context, one.sql) }));
        const omitted = total - offset - size;
        return {
          data: {
            ...report,
            findings: { gone: short(findings.gone), new: short(findings.new), remaining: short(findings.remaining) },
            shapes: onPage(shapes).map((one) => ({ ...one, sql: capSql(context, one.sql) })),
            omitted,
          },
          rest: restOfRows(omitted, "finding or shape", offset + size, "findings and shapes"),
          next: unfixed ? call("investigate_request", { request: shortId(report.after) }) : null,
        };
      },
      view: (data) => compareView({ ...data, omitted: 0 }),
    };
  },
});
