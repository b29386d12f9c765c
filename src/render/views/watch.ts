import { clip, milliseconds, queryCount } from "../../common/wording.ts";
import type { WatchEvent } from "../../reports/watch.ts";
import { type Document, dim, paragraph, type Span, strong, warn } from "../document.ts";
import { shortId, statusSpan } from "./common.ts";

export function watchLine({ request, finding, findingCount }: Extract<WatchEvent, { event: "request" }>): Document {
  const clock = new Date(request.startedAt).toTimeString().slice(0, 8);
  const place = finding?.fix.edit ?? finding?.location;
  const top: Span[] = finding
    ? [
        "  ",
        warn(finding.message),
        ...(place ? [" ", place] : []),
        findingCount > 1 ? dim(` (+${findingCount - 1})`) : "",
      ]
    : [];
  const figures = `  ${milliseconds(request.totalMs)}, ${queryCount(request.queryCount)}`;
  return [
    paragraph([
      dim(`${clock} ${shortId(request)}  `),
      strong(`${request.method} ${clip(request.path, 80)}`),
      "  ",
      statusSpan(request),
      figures,
      ...top,
    ]),
  ];
}
