import { clip, milliseconds, percent, queryCount, thousands } from "../../common/wording.ts";
import { brief } from "../../evidence/sql/brief.ts";
import type { FullReport, Statement } from "../../reports/full-report/full-report.ts";
import type { Time } from "../../reports/schema/parts.ts";
import { allClear } from "../views/all-clear.ts";
import { moreCauses } from "../views/cause.ts";
import { moreLine, placeSpans, shortId } from "../views/common.ts";
import { ignoredBlocks } from "../views/ignored.ts";
import { blocks, spans } from "./blocks.ts";
import { causeCard } from "./cause.ts";
import { sql } from "./code.ts";
import { diff } from "./diff.ts";
import { flameGraphSection } from "./flame-graph.ts";
import { type Content, html, type Markup } from "./markup.ts";
import type { Page } from "./page.ts";
import { badge, bar, command, endpointName, figures, masthead, notesSection, requestLine, section } from "./parts.ts";
import { hasWarning } from "./plan.ts";
import { statementFolds } from "./statement.ts";
import { waterfallSection } from "./waterfall.ts";

export function investigatePage(report: FullReport): Page {
  const { request } = report;
  return {
    title: `${request.method} ${request.path}`,
    header: [masthead("investigation", endpointName(request), requestLine(request)), headline(report)],
    sections: [
      causesSection(report),
      patchSection(report),
      timeSection(report.time),
      flameGraphSection(report.flames),
      waterfallSection(report),
      othersSection(report),
      notesSection(report.notes),
      html`<div id="tip" role="status" hidden></div>`,
    ],
  };
}

function headline({ request, causes, expectedQueries }: FullReport): Content {
  const { totalMs, dbMs } = request;
  if (totalMs === null) return null;
  const patched =
    expectedQueries !== null && html`<span class="good">${thousands(expectedQueries)} with the patch</span>`;
  const high = causes.shown.filter(({ severity }) => severity === "high").length;
  return figures([
    { label: "Request", value: milliseconds(totalMs), note: "with Silk's own work" },
    { label: "In queries", value: milliseconds(dbMs), note: `${percent(dbMs, totalMs)} of the request` },
    { label: "Queries", value: thousands(request.queryCount), note: patched },
    {
      label: "Causes",
      value: thousands(causes.shown.length + causes.omitted),
      note: high > 0 && html`<span class="bad">${high} of high severity</span>`,
    },
  ]);
}

function causesSection({ request, causes: { shown, omitted }, findings, ignored }: FullReport): Markup {
  const cards =
    shown.length > 0
      ? shown.map((cause, index) => causeCard(cause, findings, index))
      : html`<p class="card">${spans([allClear(request, ignored)])}</p>`;
  const body = [cards, blocks([...moreCauses(omitted), ...ignoredBlocks(ignored)])];
  return section("causes", "Causes", body, shown.length > 1 && "The fix that saves most comes first");
}

function patchSection({ request, patch }: FullReport): Content {
  return patch && section("patch", "Patch", diff(patch), command(`fix ${shortId(request)} | git apply`));
}

function timeSection({ totalMs, dbMs, restMs, silkMs }: Time): Content {
  if (!totalMs || restMs === null || silkMs === null) return null;
  const parts = [
    { tone: "db", ms: dbMs, name: "Queries", note: "As Silk timed them" },
    { tone: "silk", ms: silkMs, name: "Silk, estimated", note: "Its own work, which is gone in production" },
    { tone: "rest", ms: restMs - silkMs, name: "Other", note: "Python, and the SQL that Silk does not record" },
  ];
  const keys = parts.map(
    ({ tone, ms, name, note }) =>
      html`<li><i class="swatch ${tone}"></i><b>${name}</b> ${milliseconds(ms)}, ${percent(ms, totalMs)}<br><span class="dim small">${note}</span></li>`,
  );
  const split = bar(totalMs, ...parts.map(({ tone, ms }): [string, number] => [tone, ms]));
  return section("time", "Time", html`<div class="card split">${split}<ul>${keys}</ul></div>`);
}

function othersSection({ causes, others: { shown, omitted } }: FullReport): Content {
  if (shown.length === 0) return null;
  const body = [html`<div class="card rows">${shown.map(otherRow)}</div>`, blocks(moreLine(omitted, "call stacks"))];
  const title = causes.shown.length > 0 ? "Other queries" : "Queries";
  return section("others", title, body, "By shape and calling line, the costliest first");
}

function otherRow(statement: Statement): Markup {
  const { location, via, count, totalMs } = statement.trace;
  const flag = statement.plan && hasWarning(statement.plan.steps) && badge("medium", "see the plan");
  return html`<details><summary><span>${sql(clip(brief(statement.sql), 200))}<br>
    <span class="dim small">${spans(placeSpans(location, via))}</span> ${flag}</span>
    <span class="cost">${queryCount(count)}, ${milliseconds(totalMs)}</span></summary>${statementFolds(statement)}</details>`;
}
