import { clip, milliseconds, queryCount } from "../../common/wording.ts";
import type { WatchLine } from "../../reports/schema/recording-reports.ts";
import { type Document, dim, paragraph, type Span, strong, warn } from "../document.ts";
import { shortId, statusSpan } from "./common.ts";

export function watchLine({ request, cause, causeCount }: WatchLine): Document {
  const clock = new Date(request.startedAt).toTimeString().slice(0, 8);
  const top: Span[] = cause
    ? [
        "  ",
        warn(cause.message),
        ...(cause.place ? [" ", cause.place] : []),
        causeCount > 1 ? dim(` (+${causeCount - 1})`) : "",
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
