import { milliseconds } from "../../../common/wording.ts";
import type { Query } from "./queries.ts";

const GAP = 14;

/** Tells of a query beside a point of the window. */
export function showTip(tip: HTMLElement, query: Query, findings: string[], x: number, y: number): void {
  const ms = query.ms === null ? "no time recorded" : `${query.ms.toFixed(2)} ms`;
  const lines: [tag: string, text: string | null][] = [
    ["b", `Query ${query.id}: ${ms}, at ${milliseconds(query.startMs)}`],
    ["code", query.sql],
    ["code", query.values && `values: ${query.values}`],
    ["span", query.place],
    ...query.findings.map((index): [string, string] => ["em", `${index + 1}. ${findings[index]}`]),
  ];
  tip.replaceChildren(
    ...lines.flatMap(([tag, textContent]) =>
      textContent ? Object.assign(document.createElement(tag), { textContent }) : [],
    ),
  );
  tip.hidden = false;
  const { clientWidth, clientHeight } = document.documentElement;
  const below = y + GAP + tip.offsetHeight < clientHeight;
  tip.style.left = `${Math.max(4, Math.min(x + GAP, clientWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${below ? y + GAP : y - GAP - tip.offsetHeight}px`;
}
