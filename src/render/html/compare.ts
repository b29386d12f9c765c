import { count, milliseconds, queryCount, thousands } from "../../common/wording.ts";
import type { FindingSummary } from "../../reports/compare/side.ts";
import type { CompareReport, ShapeChange, Spread, Timing } from "../../reports/schema/compare-report.ts";
import { moreLine, placeSpans } from "../views/common.ts";
import { blocks, facts, spans } from "./blocks.ts";
import { sql } from "./code.ts";
import { type Content, html, type Markup } from "./markup.ts";
import type { Page } from "./page.ts";
import { badge, bar, endpointName, masthead, notesSection, requestLine, section } from "./parts.ts";
import { type Column, table } from "./table.ts";

const OUTCOMES = {
  better: { tone: "good", word: "Better" },
  worse: { tone: "bad", word: "Worse" },
  same: { tone: "strong", word: "Same" },
  unclear: { tone: "warn", word: "Unclear" },
};
const CHANGES = { faster: "faster", slower: "slower", noise: "within noise", unsure: "too few requests to tell" };
const TONES: Record<string, string> = { gone: "done", new: "medium" };

export function comparePage(report: CompareReport): Page {
  const { before, after, verdict, omitted, notes } = report;
  const { tone, word } = OUTCOMES[verdict.outcome];
  return {
    title: `${word}: ${after.method} ${after.path}`,
    header: [
      masthead("comparison", endpointName(after), null),
      html`<p class="card verdict ${verdict.outcome}"><b class="${tone}">${word}</b> ${verdict.summary}</p>`,
    ],
    sections: [
      measuresSection(report),
      findingsSection(report),
      shapesSection(report),
      blocks(moreLine(omitted, "shapes and findings")),
      section(
        "requests",
        "Requests",
        html`<div class="card">${facts(
          Object.entries({ before, after }).map(([label, request]) => [
            label,
            html`${endpointName(request)}<p class="meta">${requestLine(request)}</p>`,
          ]),
        )}</div>`,
      ),
      notesSection(notes),
    ],
  };
}

function measuresSection({ before, after, timing }: CompareReport): Content {
  if (!timing) return null;
  const range = ({ minMs, maxMs }: Spread): string => `${milliseconds(minMs)} to ${milliseconds(maxMs)}`;
  const timed = (title: string, { before: was, after: is, change }: Timing): Markup => {
    const spread = was.minMs < was.maxMs || is.minMs < is.maxMs ? `; ${range(was)}, then ${range(is)}` : "";
    return measure(title, was.medianMs, is.medianMs, milliseconds, CHANGES[change] + spread);
  };
  const body = html`<div class="measures">${measure("Queries", before.queryCount, after.queryCount, thousands, null)}
    ${timed("Time in queries", timing.db)}${timed("Request without Silk's share", timing.app)}</div>`;
  const samples = `Times are medians of ${count(timing.samples.before, "request")} before and ${timing.samples.after} after`;
  return section("measures", "Before and after", body, samples);
}

function measure(title: string, was: number, is: number, spell: (amount: number) => string, note: Content): Markup {
  const whole = Math.max(was, is);
  return html`<div class="card"><h3>${title}</h3><p class="change"><span class="dim">${spell(was)} →</span> ${spell(is)}</p>
    <div class="pair">before${bar(whole, ["rest", was])}after${bar(whole, ["db", is])}</div>
    ${note && html`<p class="dim small">${note}</p>`}</div>`;
}

function findingsSection({ findings }: CompareReport): Content {
  const rows = (tone: string, label: string, list: FindingSummary[]): Markup[] =>
    list.map(
      (one) => html`<div class="row">${badge(tone, label)}<span><b>${one.message}</b><br>
        ${one.location && html`<span class="dim small">${spans(placeSpans(one.location))}</span>`}</span>
        <span class="cost">${one.count > 0 && `${queryCount(one.count)}, `}${milliseconds(one.totalMs)}</span></div>`,
    );
  const all = [
    ...rows("high", "new", findings.new),
    ...rows("medium", "remains", findings.remaining),
    ...rows("done", "gone", findings.gone),
  ];
  return (
    all.length > 0 &&
    section(
      "findings",
      "Findings",
      html`<div class="card rows">${all}</div>`,
      "Query by query; one cause may hold several",
    )
  );
}

function shapesSection({ shapes, unchangedShapes }: CompareReport): Content {
  const unchanged = unchangedShapes > 0 && `${count(unchangedShapes, "shape")} did not change`;
  if (shapes.length === 0) return unchanged && html`<p class="dim">${unchanged}.</p>`;
  const most = Math.max(...shapes.flatMap(({ before, after }) => [before?.count ?? 0, after?.count ?? 0]));
  const side = (title: string, key: "before" | "after", tone: string): Column<ShapeChange>[] => [
    {
      title,
      figure: (row) => row[key]?.count ?? 0,
      cell: ({ change, [key]: total }) =>
        total ? html`${thousands(total.count)} ×${bar(most, [tone, total.count])}` : change === "unknown" ? "?" : "–",
    },
    {
      title: `Time ${key}`,
      figure: (row) => row[key]?.totalMs ?? 0,
      cell: ({ [key]: total }) => (total ? milliseconds(total.totalMs) : "–"),
    },
  ];
  const columns: Column<ShapeChange>[] = [
    { title: "Query", main: true, cell: (row) => sql(row.sql) },
    {
      title: "Change",
      cell: ({ change, replanned }) => badge(TONES[change] ?? "plain", replanned ? "new plan" : change),
    },
    ...side("Before", "before", "rest"),
    ...side("After", "after", "db"),
  ];
  return section("shapes", "Query shapes", table(columns, shapes), unchanged);
}
