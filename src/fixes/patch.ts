import { groupBy } from "../common/collections.ts";
import type { Evidence } from "../evidence/evidence.ts";
import { parsePython } from "../python/parse.ts";
import type { Checkout } from "../source/checkout.ts";
import { hunksFor, isPatchable } from "./edits/diff.ts";
import { applyEdits, type Edit } from "./edits/edit.ts";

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
    if (!isPatchable(bytes) || overlaps || parsePython(applyEdits(module.text, own)).errorAt !== null)
      return UNSAFE_EDITS;
    const secretLines = linesWithSecrets(bytes.toString("latin1"), (code) => evidence.maskSource(code));
    const hunks = CONTEXT_LINES.map((context) => hunksFor(module, bytes, own, context)).find(
      (text) => !text.split("\n").some((line) => secretLines.has(line.slice(1))),
    );
    if (hunks === undefined) return `it would show a secret in ${module.file}; ${evidence.say.reveal} prints it`;
    patches.push({ file: module.file, hunks: Buffer.from(hunks, "latin1") });
  }
  return patches.sort((a, b) => (a.file < b.file ? -1 : 1));
}

function linesWithSecrets(code: string, mask: (code: string) => string): Set<string> {
  const unchanged = new Set(mask(code).split("\n"));
  return new Set(code.split("\n").filter((line) => !unchanged.has(line)));
}
