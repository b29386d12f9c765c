import { age, milliseconds, thousands } from "../../common/wording.ts";
import type { FindReport } from "../../reports/schema/recording-reports.ts";
import { type Document, dim, link, paragraph, strong } from "../document.ts";
import { footer, shortId, statusSpan } from "./common.ts";

const ORDERS = {
  recent: "newest first",
  slowest: "slowest first",
  queries: "most queries first",
  db: "most time in queries first",
};

export function findView({ requests, more, sort, understood }: FindReport): Document {
  const now = Date.now();
  return [
    paragraph(`${understood ?? "Requests"}, ${ORDERS[sort]}:`),
    {
      type: "table",
      columns: [
        { title: "request", flexible: true },
        { title: "status" },
        { title: "time", align: "right" },
        { title: "queries", align: "right" },
        { title: "in db", align: "right" },
        { title: "when", align: "right" },
      ],
      rows: requests.map((request) => [
        strong(`${request.method} ${request.path}`),
        statusSpan(request),
        request.totalMs === null ? "-" : milliseconds(request.totalMs),
        thousands(request.queryCount),
        milliseconds(request.dbMs),
        age(request.startedAt, now),
      ]),
      footnotes: requests.map(({ url }) => link(url)),
    },
    ...(more ? [paragraph(dim("More match; --limit N or --all shows them."))] : []),
    ...footer([], requests[0] ? shortId(requests[0]) : null),
  ];
}
