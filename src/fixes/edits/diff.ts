import { isUtf8 } from "node:buffer";
import type { Module } from "../../source/code/module.ts";
import { applyEdits, type Edit, endOfLine } from "./edit.ts";

const BOM = "\xef\xbb\xbf";

/** Lines are strings of bytes (latin1), with their line ends. */
interface Replacement {
  first: number;
  removed: string[];
  added: string[];
}

/** Whether a patch can keep the file's bytes: Python reads no UTF-16, and git knows no bare CR. */
export function isPatchable(bytes: Buffer | null): bytes is Buffer {
  return bytes !== null && !bytes.includes(0) && !/\r(?!\n)/.test(bytes.toString("latin1"));
}

/** The hunks for one file, as a string of bytes. Every line keeps its own encoding and its line end. */
export function hunksFor(module: Module, bytes: Buffer, edits: Edit[], context: number): string {
  const lines = bytes.toString("latin1").split(/(?<=\n)/);
  const hunks: Replacement[][] = [];
  for (const replacement of byLines(module, edits).map((group) => replace(module, lines, group))) {
    const before = hunks.at(-1)?.at(-1);
    if (before && replacement.first - (before.first + before.removed.length) <= 2 * context)
      hunks.at(-1)?.push(replacement);
    else hunks.push([replacement]);
  }
  let shift = 0;
  return hunks
    .map((hunk) => {
      const start = Math.max(0, (hunk[0]?.first ?? 0) - context);
      const body: string[] = [];
      let at = start;
      for (const { first, removed, added } of hunk) {
        body.push(...marked(" ", lines.slice(at, first)), ...marked("-", removed), ...marked("+", added));
        at = first + removed.length;
      }
      body.push(...marked(" ", lines.slice(at, at + context)));
      const [oldCount = 0, newCount = 0] = ["+", "-"].map(
        (other) => body.filter((line) => !line.startsWith(other)).length,
      );
      const header = `@@ -${start + 1},${oldCount} +${start + 1 + shift},${newCount} @@\n`;
      shift += newCount - oldCount;
      return header + body.join("");
    })
    .join("");
}

function marked(mark: string, lines: string[]): string[] {
  return lines.map((line) => mark + (line.endsWith("\n") ? line : `${line}\n\\ No newline at end of file\n`));
}

/** Edits that touch the same line are one replacement. */
function byLines(module: Module, edits: Edit[]): Edit[][] {
  const groups: Edit[][] = [];
  for (const edit of edits.toSorted((a, b) => a.from - b.from)) {
    const before = groups.at(-1)?.at(-1);
    if (before && module.lineAt(before.to) >= module.lineAt(edit.from)) groups.at(-1)?.push(edit);
    else groups.push([edit]);
  }
  return groups;
}

function replace(module: Module, lines: string[], edits: Edit[]): Replacement {
  const [from, to] = [edits[0]?.from ?? 0, edits.at(-1)?.to ?? 0];
  let first = module.lineAt(from) - 1;
  const removed = lines.slice(first, module.lineAt(to));
  const start = module.startOfLine(first + 1);
  // Offsets count characters; in a line that is not UTF-8, a character is a byte.
  const raw = removed
    .join("")
    .replace(/\r?\n$/, "")
    .replaceAll("\r\n", "\n");
  const mark = first === 0 && raw.startsWith(BOM) ? BOM : "";
  const utf8 = isUtf8(Buffer.from(raw, "latin1"));
  const text = applyEdits(utf8 ? module.text.slice(start, endOfLine(module, to)) : raw, edits, start);
  const lineEnd = /\r?\n$/.exec(removed[0] ?? "")?.[0] ?? /\r?\n$/.exec(lines[0] ?? "")?.[0] ?? "\n";
  const lastEnd = /\r?\n$/.exec(removed.at(-1) ?? "")?.[0] ?? "";
  const added =
    `${(utf8 ? mark + Buffer.from(text).toString("latin1") : text).replaceAll("\n", lineEnd)}${lastEnd}`.split(
      /(?<=\n)/,
    );
  for (; removed.length > 0 && removed[0] === added[0]; first++) {
    removed.shift();
    added.shift();
  }
  while (removed.length > 0 && removed.at(-1) === added.at(-1)) {
    removed.pop();
    added.pop();
  }
  return { first, removed, added };
}
