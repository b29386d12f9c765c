import { z } from "zod";
import { callTreeBlocks } from "../../../render/views/call-tree.ts";
import { footer, requestHeader } from "../../../render/views/common.ts";
import { breakdown } from "../../../reports/breakdown.ts";
import * as schemas from "../../../reports/schema/request-reports.ts";
import { offset, request } from "../inputs.ts";
import { requireOffset, restOfRows, rowSizes } from "../paging.ts";
import { call, defineTool, type Tool } from "../tool.ts";

const NODES = 40;

export const getCallTree: Tool = defineTool({
  name: "get_call_tree",
  title: "Get the call tree",
  description:
    "A request's stacks merged into a tree, with each line's calls, queries and time, and its loops. Wrappers are folded. Use it to see what runs under a cause.",
  input: { request, whole: z.boolean().default(false).describe("Every line, not only the heavy paths."), offset },
  output: schemas.breakdown.pick({ request: true, tree: true, omitted: true, notes: true }),
  async run({ request: target, whole, offset }, { context }) {
    const { request, tree, notes } = await breakdown({ ...context, all: whole }, target);
    requireOffset(offset, tree.length, "the nodes");
    const rows = tree.slice(offset, offset + NODES);
    const query = rows.find(({ queryId }) => queryId !== null)?.queryId;
    return {
      ...rowSizes(rows.length),
      at(size) {
        const omitted = tree.length - offset - size;
        return {
          data: { request, tree: rows.slice(0, size), omitted, notes },
          rest: restOfRows(omitted, "node", offset + size),
          next: query ? call("inspect_query", { query }) : null,
        };
      },
      view: (data) => [...requestHeader(data.request), ...callTreeBlocks(data.tree), ...footer(data.notes, null)],
    };
  },
});
