import { count, idList, milliseconds, queryCount } from "../../common/wording.ts";
import type { FoldedFrames, Trace, TraceFrame, TraceReport } from "../../reports/schema/query-reports.ts";
import { type Block, type Document, dim, heading, strong, type Text, warn } from "../document.ts";
import { causeSpans } from "./cause.ts";
import { callerSpans, footer, moreLine, placeSpans, requestHeader, sqlSpan } from "./common.ts";

export function traceView({ request, traces, omitted, notes }: TraceReport): Document {
  return [
    ...requestHeader(request),
    ...traces.flatMap(traceBlocks),
    ...moreLine(omitted, "call stacks"),
    ...footer(notes, null),
  ];
}

function traceBlocks(trace: Trace): Block[] {
  const { queryIds, totalMs, sql, cause, frames, warning } = trace;
  const rows: [string, Text][] = [
    ["query", sqlSpan(sql)],
    ["ran", idList(queryIds, trace.count)],
  ];
  if (cause) rows.push(["cause", causeSpans(cause)]);
  if (warning) rows.push(["note", warn(warning)]);
  const stack = frames.flatMap(frameLines).map((line, index): [string, Text] => [index === 0 ? "stack" : "", line]);
  return [
    heading(...callerSpans(trace), "  ", dim(`(${queryCount(trace.count)}, ${milliseconds(totalMs)})`)),
    { type: "facts", rows: [...rows, ...stack], indented: true },
    ...sourceBlock(trace),
  ];
}

function frameLines(frame: TraceFrame | FoldedFrames): Text[] {
  if ("folded" in frame) return [dim(`… ${count(frame.folded, "frame")} of ${frame.packages.join(", ")}`)];
  const repeats = frame.repeats > 0 ? dim(`  (${count(frame.repeats, "more time")})`) : "";
  const lines =
    frame.code?.split("\n").map((line) => ["  ", frame.culprit ? strong(line.trim()) : dim(line.trim())]) ?? [];
  return [[...placeSpans(frame), repeats], ...lines];
}

function sourceBlock({ source, location }: Trace): Block[] {
  if (!source || source.lines.length === 0) return [];
  const marked = source.movedTo ?? location?.line;
  const digits = String(source.lines.at(-1)?.number).length;
  const lines = source.lines.map(({ number, text }) =>
    `${number === marked ? ">" : " "} ${String(number).padStart(digits)}  ${text}`.trimEnd(),
  );
  return [{ type: "code", language: "python", text: lines.join("\n") }];
}
