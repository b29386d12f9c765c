import { count, percent, thousands } from "../../common/wording.ts";
import type { PlanTree, PlanTreeNode } from "../../reports/full-report/plan-tree.ts";
import { type Content, html, type Markup } from "./markup.ts";
import { bar } from "./parts.ts";

const COSTLY_SHARE = 0.3;

export function planTree({ queryId, measure, steps }: PlanTree): Markup {
  const shares = measure === "time" ? "measured time" : "estimated cost";
  const key = steps[0]?.share === null ? "" : ` Bars show each node's own share of the ${shares}.`;
  return html`<ul class="plan">${steps.map((one) => step(one, true))}</ul>
    <p class="dim small">As Silk stored it for query ${queryId}.${key}</p>`;
}

export function hasWarning(steps: PlanTreeNode[]): boolean {
  return steps.some(({ warnings, children }) => warnings.length > 0 || hasWarning(children));
}

function step(node: PlanTreeNode, isRoot: boolean): Markup {
  const { label, subplan, details, share, warnings, children } = node;
  // A plan's only node has all of its cost, however small.
  const costly = (share ?? 0) >= COSTLY_SHARE && !(isRoot && children.length === 0);
  const tone = warnings.length > 0 ? "flagged" : costly ? "costly" : "plain";
  return html`<li><div class="node ${tone}">
    <div class="node-head"><code>${subplan && html`<span class="dim">${subplan}: </span>`}${label}</code>
    <span class="node-figures">${rows(node)}${share !== null && html`${bar(1, [tone, share])}<b>${percent(share, 1)}</b>`}</span></div>
    ${details.map((detail) => html`<code class="detail">${detail}</code>`)}
    ${warnings.map((warning) => html`<p class="bad">${warning}</p>`)}
    </div>${children.length > 0 && html`<ul>${children.map((child) => step(child, false))}</ul>`}</li>`;
}

function rows({ rows: estimated, actual }: PlanTreeNode): Content {
  if (!actual) return estimated !== null && `about ${count(estimated, "row")}`;
  if (actual.loops === 0) return "never run";
  const loops = actual.loops > 1 ? ` × ${thousands(actual.loops)}` : "";
  return `${count(actual.rows, "row")}${loops}${estimated === null ? "" : `, ${thousands(estimated)} expected`}`;
}
