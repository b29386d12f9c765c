import { requestHeader, shortId } from "../../../render/views/common.ts";
import { findingBlocks } from "../../../render/views/finding.ts";
import { investigateView } from "../../../render/views/investigate.ts";
import { capSql } from "../../../reports/caps.ts";
import { investigate } from "../../../reports/investigate.ts";
import * as schemas from "../../../reports/schema/request-reports.ts";
import type { Finding } from "../../../rules/finding.ts";
import { offset, request } from "../inputs.ts";
import { restOfRows, rowSizes } from "../paging.ts";
import { call, defineTool, type Tool } from "../tool.ts";
import { capIgnored, causesFor, findingsFrom, ignoredLines, NONE_IGNORED } from "./findings.ts";

export const investigateRequest: Tool = defineTool({
  name: "investigate_request",
  title: "Investigate a request",
  description:
    "Says why one request is slow: its causes, ranked (lazy loads on a queryset, a loop that calls a function, repeated work, a slow query), each with its line and its fix, and the findings behind them. Start here; one call is usually enough. Later pages hold only findings.",
  input: { request, offset },
  output: schemas.investigate.omit({ shapes: true }),
  async run({ request, offset }, { context, ignore }) {
    const { shapes: _, ...report } = await investigate({ ...context, all: true }, request, { ignore: await ignore() });
    const rows = findingsFrom(context, report.findings, offset);
    const slowest = report.slowest.map((query) => ({ ...query, sql: capSql(context, query.sql) }));
    const ignored = capIgnored(context, report.ignored);
    const id = shortId(report.request);
    const isLoop = offset === 0 && (report.causes[0]?.findingCount ?? 0) > 1;
    const next = nextCall(report.findings.slice(offset), isLoop, id);
    return {
      ...rowSizes(rows.length),
      at(size) {
        const omitted = report.findings.length - offset - size;
        const causes = causesFor(report.causes, offset === 0 ? size : 0);
        const data = { ...report, ...causes, findings: rows.slice(0, size), omitted, slowest, ignored };
        return { data, rest: restOfRows(omitted, "finding", offset + size), next };
      },
      view: (data) => [
        ...(offset === 0
          ? investigateView({ ...data, omittedCauses: 0, ignored: NONE_IGNORED, shapes: { shown: [], omitted: 0 } })
          : [
              ...requestHeader(data.request),
              ...data.findings.flatMap((finding, at) => findingBlocks(finding, offset + at)),
            ]),
        ...ignoredLines(data.ignored),
      ],
    };
  },
});

function nextCall(findings: Finding[], isLoop: boolean, request: string): string | null {
  if (findings.some(({ fix }) => fix.patchable)) return call("get_patch", { request });
  if (isLoop) return call("get_call_tree", { request });
  const query = findings.find(({ queryIds }) => queryIds.length > 0)?.queryIds[0];
  return query === undefined ? null : call("inspect_query", { query });
}
