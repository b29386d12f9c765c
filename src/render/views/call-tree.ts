import { clip, milliseconds, thousands } from "../../common/wording.ts";
import type { TreeNode } from "../../reports/schema/request-reports.ts";
import { type Block, code, dim, type Span, type Text, warn } from "../document.ts";
import { placeSpans } from "./common.ts";

const CODE_LENGTH = 60;

export function callTreeBlocks(tree: TreeNode[]): Block[] {
  if (tree.length === 0) return [];
  const named = new Set<string>();
  const rows = tree.flatMap((node): Text[][] => {
    const { depth, place, label, calls, count, totalMs, loops, folded } = node;
    const indent = dim("· ".repeat(depth) + (folded > 0 ? "… " : ""));
    const what: Span[] = place ? [...placeSpans(place), "  ", code(clip(label, CODE_LENGTH))] : [label];
    const unnamed = loops.some((loop) => !loop.place) ? warn("  (repeats)") : "";
    const headers = loops.flatMap((loop): Text[][] => {
      const key = JSON.stringify([depth, loop.place]);
      if (!loop.place || named.has(key)) return [];
      named.add(key);
      return [
        [
          "",
          "",
          "",
          [dim("· ".repeat(depth)), warn("loop "), loop.place, "  ", code(clip(loop.code ?? "", CODE_LENGTH))],
        ],
      ];
    });
    return [...headers, [thousands(count), milliseconds(totalMs), thousands(calls), [indent, ...what, unnamed]]];
  });
  const figures = ["queries", "time", "calls"].map((title) => ({ title, align: "right" as const }));
  return [{ type: "table", columns: [...figures, { title: "call tree", flexible: true }], rows }];
}
