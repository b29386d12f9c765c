import { z } from "zod";
import { shortId } from "../../../render/views/common.ts";
import { endpointsView } from "../../../render/views/endpoints.ts";
import { ENDPOINT_SORTS, GROUPINGS } from "../../../reports/endpoint-rankings.ts";
import { endpoints } from "../../../reports/endpoints.ts";
import * as schemas from "../../../reports/schema/recording-reports.ts";
import { readFilters } from "../../filters.ts";
import { filters, limit, offset } from "../inputs.ts";
import { requireOffset, restOfRows, rowSizes } from "../paging.ts";
import { call, defineTool, type Tool } from "../tool.ts";

export const rankEndpoints: Tool = defineTool({
  name: "rank_endpoints",
  title: "Rank endpoints",
  description:
    "Ranks the whole recording by total time: its endpoints, each with its top cause, or with `by` its query shapes, calling lines or tables. Use it to choose what to work on.",
  input: { by: z.enum(GROUPINGS).optional(), ...filters, sort: z.enum(ENDPOINT_SORTS).optional(), limit, offset },
  output: schemas.endpoints,
  async run({ by, sort, limit, offset, ...chosen }, { context, ignore }) {
    const report = await endpoints(context, {
      ...readFilters(chosen),
      by,
      sort,
      limit: offset + limit,
      ignore: await ignore(),
    });
    const listed = report.endpoints.length + report.hotspots.length;
    requireOffset(offset, listed, "the rows");
    const [endpoint, hotspot] = [report.endpoints[offset], report.hotspots[offset]];
    const next = endpoint
      ? call("investigate_request", { request: shortId({ id: endpoint.slowestId }) })
      : hotspot && call("inspect_query", { query: hotspot.queryId });
    return {
      ...rowSizes(listed - offset),
      at(size) {
        const end = offset + size;
        const omitted = report.omitted + listed - end;
        const rows = { endpoints: report.endpoints.slice(offset, end), hotspots: report.hotspots.slice(offset, end) };
        return { data: { ...report, ...rows, omitted }, rest: restOfRows(omitted, "row", end), next };
      },
      view: (data) => endpointsView({ ...data, omitted: 0 }),
    };
  },
});
