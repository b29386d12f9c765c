import { count, idList, milliseconds, thousands } from "../../common/wording.ts";
import type { Verdict } from "../../reports/nplus1.ts";
import type { Nplus1Report, Pattern } from "../../reports/schema/request-reports.ts";
import { type Block, bad, type Document, dim, good, heading, paragraph, type Span, type Text } from "../document.ts";
import { causeSpans } from "./cause.ts";
import { callerSpans, footer, moreLine, requestHeader, shortId, sqlSpan } from "./common.ts";

const VERDICTS: Record<Verdict, Span> = {
  "n-plus-one": bad("N+1"),
  duplicate: bad("Duplicate"),
  "write-loop": bad("Write loop"),
  batches: "Not a loop: batches or pages",
  "separate-calls": "Not a loop: separate calls",
  "debug-page": "Not the app's: Django's debug page",
  cascade: "Not a loop: the cascade of a delete",
  awaited: "Not known to be a loop: awaited, perhaps in batches or on separate lines",
  databases: "Not known to be a duplicate: the calling line picks a database",
  "too-few": "Not a loop",
};

export function nplus1View({ request, patterns, omitted, notes }: Nplus1Report): Document {
  return [
    ...requestHeader(request),
    ...(patterns.length > 0 ? patterns.flatMap(patternBlocks) : [paragraph(good("No query shape repeats."))]),
    ...moreLine(omitted, "shapes"),
    ...footer(notes, patterns.length > 0 ? shortId(request) : null),
  ];
}

function patternBlocks(pattern: Pattern, index: number): Block[] {
  const callers = pattern.from.map(({ count: times, ...caller }, position): [string, Text] => [
    position === 0 ? "from" : "",
    [...callerSpans(caller), times < pattern.count ? `  (${thousands(times)})` : ""],
  ]);
  const rows: [string, Text][] = [
    ["query", sqlSpan(pattern.sql)],
    ["ran", `with ${count(pattern.distinct, "set")} of values: ${idList(pattern.queryIds, pattern.count)}`],
    ...callers,
  ];
  const cause = pattern.from[0]?.cause;
  if (cause) rows.push(["cause", causeSpans(cause)]);
  return [
    heading(
      `${index + 1}. `,
      VERDICTS[pattern.verdict],
      "  ",
      dim(`(${count(pattern.count, "time")}, ${milliseconds(pattern.totalMs)})`),
    ),
    { type: "facts", rows, indented: true },
  ];
}
