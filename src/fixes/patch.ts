import { isUtf8 } from "node:buffer";
import { groupBy } from "../common/collections.ts";
import type { Evidence } from "../evidence/evidence.ts";
import { parsePython } from "../python/parse.ts";
import type { Checkout } from "../source/checkout.ts";
import type { Module } from "../source/code/module.ts";
import { hunksFor, isPatchable } from "./edits/diff.ts";
import { applyEdits, type Edit } from "./edits/edit.ts";
import { lineLengthOf } from "./edits/layout/line-length.ts";
import { wrapEdits } from "./edits/layout/wrap.ts";

export interface FilePatch {
  /** From the project's root. */
  file: string;
  hunks: Buffer;
}

export const UNSAFE_EDITS = "the edits could not be written safely";
/** With none, `git apply` refuses a hunk. */
const CONTEXT_LINES = [3, 2, 1];

/** The hunks of each file, or why there are none. A masked line would not apply, so the context stops short of it. */
export function patchFiles(edits: Edit[], checkout: Checkout, evidence: Evidence): FilePatch[] | string {
  const patches: FilePatch[] = [];
  for (const [module, all] of groupBy(edits, (edit) => edit.module)) {
    // Two models may need the same import.
    const own = all
      .filter((edit, index) => all.findIndex(({ from, text }) => from === edit.from && text === edit.text) === index)
      .sort((a, b) => a.from - b.from);
    const bytes = checkout.readBytes(module.file);
    const overlaps = own.some((edit, index) => edit.from < (own[index - 1]?.to ?? 0));
    if (!isPatchable(bytes) || overlaps) return UNSAFE_EDITS;
    const written = laidOut(module, bytes, own, checkout);
    if (!written) return UNSAFE_EDITS;
    const secretLines = linesWithSecrets(bytes.toString("latin1"), (code) => evidence.maskSource(code));
    const hunks = CONTEXT_LINES.map((context) => hunksFor(module, bytes, written, context)).find(
      (text) => !text.split("\n").some((line) => secretLines.has(line.slice(1))),
    );
    if (hunks === undefined) return `it would show a secret in ${module.file}; ${evidence.say.reveal} prints it`;
    patches.push({ file: module.file, hunks: Buffer.from(hunks, "latin1") });
  }
  return patches.sort((a, b) => (a.file < b.file ? -1 : 1));
}

/** The edits within the file's line length if that can be, else as they are; null if the result would not parse. */
function laidOut(module: Module, bytes: Buffer, edits: Edit[], checkout: Checkout): Edit[] | null {
  const wrapped = wrapEdits(module, edits, lineLengthOf(module, checkout));
  // Wrapping writes the statement's own text again, which in a legacy encoding is exact only for ASCII.
  const keepsBytes = isUtf8(bytes) || wrapped.every(({ text }) => /^[\t\n -~]*$/.test(text));
  const choices = keepsBytes ? [wrapped, edits] : [edits];
  return choices.find((choice) => parsePython(applyEdits(module.text, choice)).errorAt === null) ?? null;
}

function linesWithSecrets(code: string, mask: (code: string) => string): Set<string> {
  const unchanged = new Set(mask(code).split("\n"));
  return new Set(code.split("\n").filter((line) => !unchanged.has(line)));
}
