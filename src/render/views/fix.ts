import { queryCount, thousands } from "../../common/wording.ts";
import type { FixReport } from "../../reports/schema/request-reports.ts";
import type { Cause } from "../../rules/causes/cause-schema.ts";
import { type Block, type Document, good, heading, paragraph, strong, type Text, warn } from "../document.ts";
import { inconclusive } from "./all-clear.ts";
import { moreCauses } from "./cause.ts";
import { footer, requestHeader, shortId } from "./common.ts";
import { fixRows } from "./finding.ts";
import { ignoredBlocks } from "./ignored.ts";

export function fixView(report: FixReport): Document {
  const diff: Block[] = report.patch
    ? [{ type: "code", language: "diff", text: report.patch.replaceAll("\r\n", "\n").trimEnd() }]
    : [];
  return [...requestHeader(report.request), ...diff, ...fixAdvice(report)];
}

/** All but the diff, which in a terminal or a pipe is printed apart, and as it is. */
export function fixAdvice(report: FixReport): Document {
  const { request, patch, expectedQueries, causes, omittedCauses, ignored, notes } = report;
  if (causes.length === 0)
    return [
      paragraph(inconclusive(request) ?? good("Nothing to fix in this request.")),
      ...ignoredBlocks(ignored),
      ...footer(notes, null),
    ];
  const patched = causes.filter(({ fix }) => fix.patchable);
  const facts = patched.map(({ message }, index): [string, Text] => [index === 0 ? "patched" : "", message]);
  if (expectedQueries !== null)
    facts.push(["effect", good(`${queryCount(request.queryCount)} become ${thousands(expectedQueries)}`)]);
  const migrate = patched.some(({ fix }) => fix.kind?.endsWith("_index")) ? "run makemigrations and migrate, " : "";
  if (patch) facts.push(["then", `apply the patch, ${migrate}repeat the request, and compare`]);
  return [
    ...causes.filter(({ fix }) => !fix.patchable).flatMap(unpatched),
    ...moreCauses(omittedCauses),
    ...ignoredBlocks(ignored),
    ...footer(notes, patch ? `compare ${shortId(request)}` : null, facts),
  ];
}

function unpatched(cause: Cause): Block[] {
  return [
    heading(warn("No patch: "), strong(cause.message)),
    { type: "facts", rows: fixRows(cause.fix), indented: true },
  ];
}
