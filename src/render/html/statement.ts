import { count } from "../../common/wording.ts";
import type { Statement } from "../../reports/full-report/full-report.ts";
import type { FoldedFrames, Trace, TraceFrame } from "../../reports/schema/query-reports.ts";
import { placeSpans } from "../views/common.ts";
import { spans } from "./blocks.ts";
import { listing, python, sql } from "./code.ts";
import { type Content, html, type Markup } from "./markup.ts";
import { hasWarning, planTree } from "./plan.ts";

/** The plan, the stack and the whole SQL, folded. A plan with something wrong in it starts open. */
export function statementFolds({ sql: text, trace, plan }: Statement): Markup {
  return html`<div class="folds">
    ${plan && fold("Plan", planTree(plan), hasWarning(plan.steps))}
    ${trace.frames.length > 0 && fold(trace.source ? "Stack and source" : "Stack", stack(trace))}
    ${fold("Full SQL", html`<p class="snippet">${sql(text)}</p>`)}
    </div>`;
}

export function fold(title: string, body: Content, open = false): Markup {
  return html`<details${open && " open"}><summary>${title}</summary><div class="fold">${body}</div></details>`;
}

function stack(trace: Trace): Markup {
  return html`${trace.warning && html`<p class="warn">${trace.warning}</p>`}
    <ol class="stack">${trace.frames.map((one) => frame(one, trace))}</ol>
    <p class="dim small">Innermost first.${!trace.location && ` No line of the app ran it${trace.via ? ` (${trace.via})` : ""}.`}</p>`;
}

function frame(one: TraceFrame | FoldedFrames, { source }: Trace): Markup {
  if ("folded" in one) return html`<li class="dim">${count(one.folded, "frame")} of ${one.packages.join(", ")}</li>`;
  const place = html`${spans(placeSpans(one))}${one.repeats > 0 && ` (${count(one.repeats, "more time")})`}`;
  if (!one.culprit || !source?.lines.length) {
    const lines = one.code?.split("\n").map((line) => html`<div class="frame-code">${python(line.trim())}</div>`);
    return html`<li class="${one.culprit && "culprit"}">${place}${lines}</li>`;
  }
  const marked = source.movedTo ?? one.line;
  const lines = source.lines.map((line) => (line.number === marked ? { ...line, mark: "culprit" as const } : line));
  return html`<li class="culprit">${listing(place, lines)}</li>`;
}
