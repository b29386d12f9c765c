import type { Explained, ExplainReport } from "../../reports/explain.ts";
import { milliseconds } from "../../wording.ts";
import { type Block, code, type Document, dim, good, heading, strong, type Text, warn } from "../document.ts";
import { footer, moreLine, placeSpans, requestHeader, sqlSpan } from "./common.ts";

const SOURCES = { stored: "as Silk stored it", live: "planned now", analyze: "run now" };

export function explainView({ request, plans, omitted, notes }: ExplainReport): Document {
  const [top] = plans;
  const next =
    top &&
    (top.source === "stored" && top.observations.length > 0 && !top.problem
      ? `explain ${top.queryId} --analyze`
      : `trace ${top.queryId}`);
  return [
    ...requestHeader(request),
    ...plans.flatMap(planBlocks),
    ...moreLine(omitted, "shapes"),
    ...footer(notes, next ?? null),
  ];
}

function planBlocks({ queryId, ms, count, sql, location, source, plan, observations, problem }: Explained): Block[] {
  const found = observations.flatMap(({ message, lines }): [string, Text][] => [
    ["found", warn(message)],
    ...lines.map((line): [string, Text] => ["", code(line.trim())]),
  ]);
  const rows: [string, Text][] = [...found];
  if (problem) rows.push(["note", warn(`${problem}.`)]);
  else if (found.length === 0) rows.push(["found", good("Nothing stands out.")]);
  rows.push(["query", sqlSpan(sql)], ["from", placeSpans(location)]);
  const details = [
    milliseconds(ms),
    ...(count > 1 ? [`one of ${count} with this shape`] : []),
    ...(plan ? [SOURCES[source]] : []),
  ];
  return [
    heading(strong(`Query ${queryId}`), "  ", dim(`(${details.join(", ")})`)),
    { type: "facts", rows, indented: true },
    ...(plan ? [{ type: "code" as const, language: "text", text: plan }] : []),
  ];
}
