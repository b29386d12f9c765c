import { z } from "zod";
import { InspectError } from "../../../common/errors.ts";
import { clip } from "../../../common/wording.ts";
import { brief } from "../../../evidence/sql/brief.ts";
import { queriesView } from "../../../render/views/queries.ts";
import { queries } from "../../../reports/queries.ts";
import { queryDetail, queries as report } from "../../../reports/schema/query-reports.ts";
import { offset, request } from "../inputs.ts";
import { requireOffset, restOfRows, rowSizes } from "../paging.ts";
import { call, defineTool, type Tool } from "../tool.ts";

export const listQueries: Tool = defineTool({
  name: "list_queries",
  title: "List a request's queries",
  description:
    "Lists a request's queries in the order they ran, shortened, with ids for inspect_query. investigate_request already groups and judges them.",
  input: { request, offset },
  output: report
    .pick({ request: true, omitted: true, offset: true, notes: true })
    .extend({ queries: z.array(queryDetail.pick({ id: true, ms: true, recorded: true, location: true })) }),
  async run({ request: target, offset }, { context }) {
    const { request, queries: listed, queryId, omitted, notes } = await queries(context, target, { offset });
    if (queryId !== null)
      throw new InspectError("usage", "That names a query, not a request.", call("inspect_query", { query: queryId }));
    requireOffset(offset, request.queryCount, "the queries");
    const rows = listed.map(({ id, ms, recorded, location }) => ({
      id,
      ms,
      recorded: clip(brief(recorded), 160),
      location,
    }));
    return {
      ...rowSizes(rows.length),
      at(size) {
        const left = omitted + rows.length - size;
        return {
          data: { request, queries: rows.slice(0, size), omitted: left, offset, notes },
          rest: restOfRows(left, "query", offset + size, "queries"),
          next: rows[0] && call("inspect_query", { query: rows[0].id }),
        };
      },
      view(data) {
        const shown = data.queries.map((row) => ({ ...row, runnable: null, doubt: null }));
        return queriesView({ ...data, queries: shown, queryId: null, structure: null, omitted: 0 });
      },
    };
  },
});
