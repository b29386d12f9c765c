import { count } from "../../common/wording.ts";
import type { Ignored } from "../../reports/schema/parts.ts";
import { type Block, code, dim, heading, paragraph, strong, type Text } from "../document.ts";
import { moreLine, placeSpans } from "./common.ts";

export function ignoredBlocks({ count: all, findings }: Ignored): Block[] {
  if (all === 0) return [];
  const title = `${count(all, "finding")} suppressed by .queryignore`;
  if (findings.length === 0) return [paragraph(dim(`${title}; --show-ignored lists them.`))];
  const rows = findings.flatMap(({ severity, message, location, by }): [string, Text][] => [
    [severity, [message, ...(location ? [", ", ...placeSpans(location)] : [])]],
    ["", ["by ", { file: by.file, line: by.line }, "  ", code(by.text)]],
  ]);
  return [
    heading(strong(title)),
    { type: "facts", rows, indented: true },
    ...moreLine(all - findings.length, "suppressed"),
  ];
}
