import { shortId } from "../../../render/views/common.ts";
import { investigateView } from "../../../render/views/investigate.ts";
import { capSql } from "../../../reports/caps.ts";
import { investigate } from "../../../reports/investigate.ts";
import * as schemas from "../../../reports/schema/request-reports.ts";
import type { Finding } from "../../../rules/finding.ts";
import { offset, request } from "../inputs.ts";
import { restOfRows, rowSizes } from "../paging.ts";
import { call, defineTool, type Tool } from "../tool.ts";
import { capIgnored, findingsFrom, ignoredLines, NONE_IGNORED } from "./findings.ts";

export const investigateRequest: Tool = defineTool({
  name: "investigate_request",
  title: "Investigate a request",
  description:
    "Says why one request is slow: ranked findings (N+1s, duplicates, missing indexes, slow queries, Python time), each with its evidence, the line that ran it and the fix. Start here; one call is usually enough.",
  input: { request, offset },
  output: schemas.investigate.omit({ shapes: true }),
  async run({ request, offset }, { context, ignore }) {
    const { shapes: _, ...report } = await investigate({ ...context, all: true }, request, { ignore: await ignore() });
    const rows = findingsFrom(context, report.findings, offset);
    const slowest = report.slowest.map((query) => ({ ...query, sql: capSql(context, query.sql) }));
    const ignored = capIgnored(context, report.ignored);
    const next = nextCall(report.findings.slice(offset), shortId(report.request));
    return {
      ...rowSizes(rows.length),
      at(size) {
        const omitted = report.findings.length - offset - size;
        const data = { ...report, findings: rows.slice(0, size), omitted, slowest, ignored };
        return { data, rest: restOfRows(omitted, "finding", offset + size), next };
      },
      view: (data) => [
        ...investigateView({ ...data, omitted: 0, ignored: NONE_IGNORED, shapes: { shown: [], omitted: 0 } }, offset),
        ...ignoredLines(data.ignored),
      ],
    };
  },
});

function nextCall(findings: Finding[], request: string): string | null {
  if (findings.some(({ fix }) => fix.patchable)) return call("get_patch", { request });
  const query = findings.find(({ queryIds }) => queryIds.length > 0)?.queryIds[0];
  return query === undefined ? null : call("inspect_query", { query });
}
