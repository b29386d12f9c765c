import { MAX_PLAN_DEPTH } from "../../../plan/node.ts";
import { type Fields, groupsOf, isFields, numberOf, textOf } from "./fields.ts";
import { renderDetails } from "./render-details.ts";
import { renderNodeLine } from "./render-node-line.ts";

/** Indentation makes the text of a deep plan far longer than its JSON. */
const MAX_TEXT_LENGTH = 50_000_000;

/** A structured plan as Postgres's text format would show it; null when it is not a plan. */
export function renderAsText(document: unknown): string | null {
  const query: unknown = Array.isArray(document) ? document[0] : document;
  if (!isFields(query) || !isFields(query.Plan)) return null;

  const lines: string[] = [];
  let length = 0;
  const write = (indent: number, content: string): boolean => {
    lines.push(" ".repeat(indent) + content);
    length += indent + content.length;
    return length <= MAX_TEXT_LENGTH;
  };
  const writeNode = (node: Fields, indent: number, depth: number): boolean => {
    const arrow = depth === 0 ? "" : "->  ";
    const inner = indent + arrow.length + 2;
    return (
      depth < MAX_PLAN_DEPTH &&
      write(indent, arrow + renderNodeLine(node)) &&
      renderDetails(node).every((detail) => write(inner, detail)) &&
      groupsOf(node.Plans).every((child) => {
        const label = textOf(child["Subplan Name"]);
        if (!label) return writeNode(child, inner, depth + 1);
        return write(inner, label) && writeNode(child, inner + 2, depth + 1);
      })
    );
  };

  if (!writeNode(query.Plan, 0, 0)) return null;
  for (const name of ["Planning Time", "Execution Time"]) {
    if (name in query) write(0, `${name}: ${numberOf(query[name]).toFixed(3)} ms`);
  }
  return lines.join("\n");
}
