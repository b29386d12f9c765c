import { z } from "zod";
import { SORTS } from "../../../database/store/records.ts";
import { shortId } from "../../../render/views/common.ts";
import { findView } from "../../../render/views/find.ts";
import { find } from "../../../reports/find.ts";
import * as schemas from "../../../reports/schema/recording-reports.ts";
import { readFilters } from "../../filters.ts";
import { filters, limit, offset } from "../inputs.ts";
import { requireOffset, rowSizes } from "../paging.ts";
import { call, defineTool, type Tool } from "../tool.ts";

export const findRequests: Tool = defineTool({
  name: "find_requests",
  title: "Find recorded requests",
  description:
    "Lists the requests that Silk recorded, newest first, with their time and query count. Use it when you have a description but no URL, id or path.",
  input: {
    words: z.string().max(500).optional().describe('Plain words, such as "deleting an order is slow".'),
    ...filters,
    sort: z.enum(SORTS).optional(),
    limit,
    offset,
  },
  output: schemas.find.omit({ more: true }),
  async run({ words, sort, limit, offset, ...chosen }, { context }) {
    const { more, ...report } = await find(context, { ...readFilters(chosen), words, sort, limit: offset + limit });
    requireOffset(offset, report.requests.length, "the matching requests");
    const rows = report.requests.slice(offset);
    return {
      ...rowSizes(rows.length),
      at: (size) => ({
        data: { ...report, requests: rows.slice(0, size) },
        rest: more || size < rows.length ? { what: "More match", with: { offset: offset + size } } : null,
        next: rows[0] && call("investigate_request", { request: shortId(rows[0]) }),
      }),
      view: (data) => findView({ ...data, more: false }),
    };
  },
});
