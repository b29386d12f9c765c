import type { Plan, PlanNode } from "../../../plan/node.ts";
import { CORRELATED, outlineNode, outlinePlan } from "../../../plan/outline.ts";

const NUMBER = "[\\d.]+(?:e[+-]?\\d+)?";
const ESTIMATE = new RegExp(`\\((?:cost=(?:${NUMBER}\\.\\.)?${NUMBER} )?rows=(${NUMBER})\\)`);
const ACTUAL = new RegExp(`\\(actual time=${NUMBER}?\\.\\.(${NUMBER}) rows=(${NUMBER}) loops=(${NUMBER})\\)$`);
const ACCESS =
  /^(Table scan|(?:Covering i|I)ndex scan|[\w -]*(?:lookup|range scan|search)) on `?([^\s`<]+)`?(?: using (\S+))?/;

/** FORMAT=TREE, which Django asks of MySQL from 8.0.16, with or without ANALYZE. */
export function parseMysqlTree(stored: string): Plan | null {
  const text = stored.trim();
  if (!text.startsWith("-> ")) return null;
  const nodes = Array.from(text.matchAll(/^((?: {4})*)-> (.*)$/gm), ([, indent = "", step = ""]) => ({
    node: nodeOf(step),
    depth: indent.length / 4,
  }));
  return outlinePlan(nodes, text);
}

function nodeOf(step: string): PlanNode {
  const estimate = ESTIMATE.exec(step)?.[1];
  const [, ms, rows, loops] = ACTUAL.exec(step) ?? (step.endsWith("(never executed)") ? [step, "0", "0", "0"] : []);
  const figures = {
    rows: estimate === undefined ? null : Number(estimate),
    actual: loops === undefined ? null : { totalMs: Number(ms), rows: Number(rows), loops: Number(loops) },
  };
  const [, how, alias, index = null] = ACCESS.exec(step) ?? [];
  if (how && alias) {
    return outlineNode(/(?<!range) scan$/.test(how) ? "Seq Scan" : "Index Scan", step, { ...figures, alias, index });
  }
  if (/^Sort\b/.test(step)) return outlineNode("Sort", step, figures);
  if (/^(?:Aggregate using t|T)emporary table/.test(step)) return outlineNode("Group", step, figures);
  if (!step.startsWith("Select #")) return outlineNode("Step", step, figures);
  return outlineNode("Subquery", step, { subplan: /; (?:dependent|uncacheable)\)/.test(step) ? CORRELATED : null });
}
