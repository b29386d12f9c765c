import { milliseconds, thousands } from "../../common/wording.ts";
import type { Explained, ExplainReport, IndexNote, Trial } from "../../reports/schema/query-reports.ts";
import { type Block, code, type Document, dim, good, heading, strong, type Text, warn } from "../document.ts";
import { footer, moreLine, placeSpans, requestHeader, sqlSpan } from "./common.ts";

const SOURCES = { stored: "as Silk stored it", live: "planned now", analyze: "run now" };

export function explainView({ request, plans, omitted, notes }: ExplainReport): Document {
  const [top] = plans;
  const next =
    top &&
    (top.source === "stored" && top.observations.length > 0 && !top.problem && top.canAnalyze
      ? `explain ${top.queryId} --analyze`
      : `trace ${top.queryId}`);
  return [
    ...requestHeader(request),
    ...plans.flatMap(planBlocks),
    ...moreLine(omitted, "shapes"),
    ...footer(notes, next ?? null),
  ];
}

function planBlocks(explained: Explained): Block[] {
  const { queryId, ms, count, sql, location, source, plan, observations, indexes, problem } = explained;
  const found = observations.flatMap(({ message, lines }): [string, Text][] => [
    ["found", warn(message)],
    ...lines.map((line): [string, Text] => ["", code(line.trim())]),
  ]);
  const rows: [string, Text][] = [...found, ...indexes.flatMap(indexRows)];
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

function indexRows({ table, advice, reason, trial, unused }: IndexNote): [string, Text][] {
  const rows: [string, Text][] = [["index", advice ? good(advice.summary) : `None advised for ${table}: ${reason}.`]];
  if (advice?.declaration) for (const line of [...advice.imports, advice.declaration]) rows.push(["", code(line)]);
  if (advice && reason) rows.push(["", `${reason}.`]);
  if (advice?.caveat) rows.push(["", `But ${advice.caveat}.`]);
  if (trial) rows.push(["HypoPG", trialText(trial)]);
  if (unused.length > 0)
    rows.push(["unused", `${unused.join(", ")}: never read on this server since its statistics were last reset.`]);
  return rows;
}

function trialText({ costBefore, costAfter, used, failure }: Trial): Text {
  if (failure !== null) return `It cannot try this index: ${failure}`;
  return used
    ? good(`With this index the plan's cost falls from ${thousands(costBefore ?? 0)} to ${thousands(costAfter ?? 0)}.`)
    : warn("The planner would not use this index.");
}
