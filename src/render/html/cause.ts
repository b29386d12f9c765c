import { count, thousands } from "../../common/wording.ts";
import { brief } from "../../evidence/sql/brief.ts";
import type { FullFinding } from "../../reports/full-report/full-report.ts";
import type { Cause } from "../../rules/causes/cause-schema.ts";
import type { Fix } from "../../rules/finding.ts";
import type { Text } from "../document.ts";
import { lineRows, soleFinding } from "../views/cause.ts";
import { moreLine } from "../views/common.ts";
import { costOf, evidenceRows } from "../views/finding.ts";
import { blocks, facts, spans } from "./blocks.ts";
import { python, sql } from "./code.ts";
import { type Content, html, type Markup } from "./markup.ts";
import { badge } from "./parts.ts";
import { fold, statementFolds } from "./statement.ts";

type Row = [label: string, value: Content];

/** `findings` are those that the cause's indexes point into. */
export function causeCard(cause: Cause, findings: FullFinding[], index: number): Markup {
  const { kind, severity, message, fix } = cause;
  const sole = soleFinding(cause, findings);
  const own = cause.findings.flatMap((at) => findings[at] ?? []);
  const rows = [...(sole ? findingRows(sole) : []), ...lineRows(cause).map(toRow), ...partRows(cause)];
  const hasQueries = own.some(({ statement }) => statement);
  return html`<article class="card cause ${severity}">
    <div class="cause-head">
    <h3><span class="dim">${index + 1}.</span> ${message}</h3>
    <p class="cost">${costOf(cause)}</p>
    </div>
    <p class="tags">${badge(severity, severity)} ${badge("plain", sole?.rule ?? kind)}
    ${hasQueries && html`<a class="scripted" href="#waterfall" data-cause="${index}">Show in the waterfall</a>`}</p>
    ${rows.length > 0 && facts(rows)}
    ${fixBox(fix)}
    ${sole ? sole.statement && statementFolds(sole.statement) : findingsFold(cause, own)}
    </article>`;
}

function toRow([label, text]: [string, Text]): Row {
  return [label, spans(text)];
}

function findingRows(finding: FullFinding): Row[] {
  const rows = evidenceRows(finding).map(toRow);
  return finding.sql ? [["query", sql(brief(finding.sql))], ...rows] : rows;
}

function partRows({ parts, omittedParts }: Cause): Row[] {
  const items = parts.map((part) => {
    const places = [part.place ?? [], part.otherPlaces].flat().flatMap((place, at) => [at > 0 ? ", " : "  ", place]);
    const name = html`${part.message}${spans(places)}  <span class="dim small">(query ${part.queryId})</span>`;
    const advice = part.advice && html`<p class="dim">${withCode(part.advice)}</p>`;
    return html`<p class="cost">${costOf(part)}</p><p>${name}</p>${advice}`;
  });
  const more = omittedParts > 0 && html`<p class="dim">and ${thousands(omittedParts)} smaller</p>`;
  return parts.length > 0 ? [["parts", html`<div class="parts">${items}${more}</div>`]] : [];
}

function findingsFold({ kind, findingCount }: Cause, findings: FullFinding[]): Markup {
  const alone = findingCount === 1;
  // A finding's fix knows nothing of the loop, the receiver or the repeated call around it, and can be false there.
  const withFixes = kind === "lazy-loads";
  const rows = findings.map(
    (finding) => html`<details${alone && " open"}><summary><span>${finding.message}
      ${badge("plain", finding.rule)}</span><span class="cost">${costOf(finding)}</span></summary>
      <div class="finding">${facts(findingRows(finding))}${withFixes && fixBox(finding.fix)}
      ${finding.statement && statementFolds(finding.statement)}</div></details>`,
  );
  const more = blocks(moreLine(findingCount - findings.length, "of them"));
  const body = html`<div class="rows">${rows}</div>${more}`;
  return html`<div class="folds">${fold(count(findingCount, "finding"), body, alone)}</div>`;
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
