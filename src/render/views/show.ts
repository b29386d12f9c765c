import { count, milliseconds } from "../../common/wording.ts";
import type { Message, ShowReport } from "../../reports/schema/request-reports.ts";
import { type Block, code, type Document, dim, heading, paragraph, strong } from "../document.ts";
import { footer, requestHeader, shortId } from "./common.ts";

export function showView({ request, url, sent, received, serverTiming, replay, notes }: ShowReport): Document {
  if (replay !== null)
    return [
      ...requestHeader(request),
      { type: "code", language: replay.startsWith("from ") ? "python" : "sh", text: replay },
    ];
  const timing: Block = {
    type: "table",
    columns: [{ title: "Server-Timing" }, { title: "time", align: "right" }, { title: "description", flexible: true }],
    rows: serverTiming.map(({ name, ms, description }) => [
      name,
      ms === null ? "" : milliseconds(ms),
      description ?? "",
    ]),
  };
  const hasBodies = sent.bodyBytes !== null || (received?.bodyBytes ?? null) !== null;
  return [
    ...requestHeader(request),
    heading(strong("Request"), "  ", code(`${request.method} ${url}`)),
    ...messageBlocks(sent),
    ...(received ? [heading(strong("Response"), `  ${request.status}`), ...messageBlocks(received)] : []),
    ...(serverTiming.length > 0 ? [timing] : []),
    ...footer(notes, `show ${shortId(request)} ${hasBodies ? "--curl" : "--body"}`),
  ];
}

function messageBlocks({ headers, body, bodyBytes }: Message): Block[] {
  const lines = Object.entries(headers)
    .filter(([, value]) => value !== "")
    .map(([name, value]) => `${name}: ${value.replaceAll("\n", "\\n")}`);
  const binary =
    body === null && bodyBytes ? [paragraph(dim(`The body is ${count(bodyBytes, "byte")} that are not text.`))] : [];
  const cut = body?.endsWith("…")
    ? [paragraph(dim(`The body has ${count(bodyBytes ?? 0, "byte")}; --all shows them.`))]
    : [];
  return [
    { type: "code", language: "text", text: lines.join("\n") },
    ...(body ? [{ type: "code" as const, language: "text", text: body }] : binary),
    ...cut,
  ];
}
