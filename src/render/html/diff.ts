import { type Line, listing } from "./code.ts";
import { html, type Markup } from "./markup.ts";

const HUNK = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/;

/** A unified diff as one listing for each file. */
export function diff(patch: string): Markup[] {
  const files: { name: string; lines: Line[] }[] = [];
  const rows = patch.split(/\r?\n/).values();
  for (const row of rows) {
    if (row.startsWith("+++ b/")) files.push({ name: row.slice("+++ b/".length).trimEnd(), lines: [] });
    const [hunk, lines] = [HUNK.exec(row), files.at(-1)?.lines];
    if (!hunk || !lines) continue;
    if (lines.length > 0) lines.push({ number: null, text: "⋯", mark: "gap" });
    lines.push(...hunkLines(hunk, rows));
  }
  return files.map(({ name, lines }) => listing(html`<code>${name}</code>`, lines));
}

/** By the header's counts, since a line of source can look like a header. */
function hunkLines([, from, length = "1", newFrom, newLength = "1"]: string[], rows: Iterator<string>): Line[] {
  let [before, after] = [Number(from), Number(newFrom)];
  const [beforeEnd, afterEnd] = [before + Number(length), after + Number(newLength)];
  const lines: Line[] = [];
  while (before < beforeEnd || after < afterEnd) {
    const { done, value: row } = rows.next();
    if (done) break;
    const text = row.slice(1);
    if (row.startsWith("+")) lines.push({ number: after++, text, mark: "added" });
    else if (row.startsWith("-")) lines.push({ number: before++, text, mark: "removed" });
    else if (!row.startsWith("\\")) {
      lines.push({ number: after++, text });
      before++;
    }
  }
  return lines;
}
