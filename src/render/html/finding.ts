import { milliseconds, queryCount } from "../../common/wording.ts";
import { brief } from "../../evidence/sql/brief.ts";
import type { FullReport } from "../../reports/full-report/full-report.ts";
import type { Fix } from "../../rules/finding.ts";
import { evidenceRows } from "../views/finding.ts";
import { facts, spans } from "./blocks.ts";
import { python, sql } from "./code.ts";
import { type Content, html, type Markup } from "./markup.ts";
import { badge } from "./parts.ts";
import { statementFolds } from "./statement.ts";

export function findingCard(finding: FullReport["findings"]["shown"][number], index: number): Markup {
  const { rule, severity, message, count, totalMs, fix, statement } = finding;
  const rows = evidenceRows(finding).map(([label, text]): [string, Content] => [label, spans(text)]);
  if (finding.sql) rows.unshift(["query", sql(brief(finding.sql))]);
  return html`<article class="card finding ${severity}">
    <div class="finding-head">
    <h3><span class="dim">${index + 1}.</span> ${message}</h3>
    <p class="cost">${count > 0 && `${queryCount(count)}, `}${milliseconds(totalMs)}</p>
    </div>
    <p class="tags">${badge(severity, severity)} ${badge("plain", rule)}
    ${statement && html`<a class="scripted" href="#waterfall" data-finding="${index}">Show in the waterfall</a>`}</p>
    ${facts(rows)}
    ${fixBox(fix)}
    ${statement && statementFolds(statement)}
    </article>`;
}

function fixBox({ summary, effect, edit, snippet, inferred, patchable, whyNoPatch }: Fix): Markup {
  const remarks = [
    edit && spans(edit),
    patchable && html`<a href="#patch">In the patch</a>`,
    snippet && inferred && "Names inferred, not read from the source.",
    whyNoPatch && `No patch: ${whyNoPatch}.`,
  ].filter(Boolean);
  return html`<div class="fix">
    <p><b class="good">Fix</b> ${withCode(summary)}${effect && html` <b>${effect}.</b>`}</p>
    ${snippet && html`<div class="snippet">${snippet.split("\n").map((line) => html`<div>${python(line)}</div>`)}</div>`}
    ${remarks.length > 0 && html`<p class="meta small">${remarks.map((remark) => html`<span>${remark}</span> `)}</p>`}
    </div>`;
}

/** Advice quotes commands in backticks. */
function withCode(text: string): Content[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? html`<code>${part}</code>` : part));
}
