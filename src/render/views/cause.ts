import { milliseconds, queryCount, thousands } from "../../common/wording.ts";
import type { Cause, CauseLine } from "../../rules/causes/cause-schema.ts";
import type { Finding } from "../../rules/finding.ts";
import { type Block, code, dim, type Span, type Text, warn } from "../document.ts";
import { moreLine } from "./common.ts";
import { fixRows, numberedHeading, queryRows } from "./finding.ts";

type Row = [label: string, value: Text];

const LABELS: Record<CauseLine["role"], string> = {
  loop: "loop",
  calls: "calls",
  function: "def",
  caller: "caller",
  receiver: "def",
  sender: "sent",
  empties: "empties",
};

/** `findings` are those that the cause's indexes point into. `before` are rows to start with. */
export function causeBlocks(cause: Cause, findings: Finding[], index: number, before: Row[] = []): Block[] {
  const finding = soleFinding(cause, findings);
  const evidence = finding ? queryRows(finding) : [];
  return [
    numberedHeading(cause, index),
    {
      type: "facts",
      rows: [...before, ...evidence, ...lineRows(cause), ...partRows(cause), ...fixRows(cause.fix)],
      indented: true,
    },
  ];
}

/** The finding that a cause is no more than. */
export function soleFinding<One extends Finding>(
  { findingCount, findings: [index = -1], message }: Cause,
  findings: One[],
): One | null {
  const finding = findings[index];
  return findingCount === 1 && finding?.message === message ? finding : null;
}

export function moreCauses(omitted: number): Block[] {
  return moreLine(omitted, omitted === 1 ? "cause" : "causes");
}

/** A cause on one line. */
export function causeSpans({ message, place }: Pick<Cause, "message" | "place">): Span[] {
  return place ? [warn(message), "  ", place] : [warn(message)];
}

export function lineRows({ lines }: Cause): Row[] {
  return lines.map(({ role, place, text }, at) => [
    lines[at - 1]?.role === role ? "" : LABELS[role],
    place ? [place, text && "  ", role === "function" ? text : code(text)] : text,
  ]);
}

function partRows({ parts, omittedParts }: Cause): Row[] {
  const costs = parts.map((part) => `${queryCount(part.count)}, ${milliseconds(part.totalMs)}`);
  const width = Math.max(0, ...costs.map(({ length }) => length));
  const rows = parts.flatMap(({ message, place, otherPlaces, queryId, advice }, at): Row[] => [
    [
      at === 0 ? "parts" : "",
      [
        dim(`${costs[at]?.padEnd(width)}  `),
        message,
        ...(place ? ["  ", place] : []),
        ...otherPlaces.flatMap((other) => [", ", other]),
        dim(`  (query ${queryId})`),
      ],
    ],
    ...(advice ? [["", dim(`  ${advice}`)] as Row] : []),
  ]);
  return omittedParts > 0 ? [...rows, ["", dim(`and ${thousands(omittedParts)} smaller`)]] : rows;
}
