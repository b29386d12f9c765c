import { groupBy } from "../collections.ts";
import type { Checkout } from "../project/checkout.ts";
import { parsePython } from "../python/parse.ts";
import { hunksFor, isPatchable } from "./edits/diff.ts";
import { applyEdits, type Edit } from "./edits/edit.ts";

export interface FilePatch {
  /** From the project's root. */
  file: string;
  hunks: Buffer;
}

/** The hunks of each file; null if any edits overlap or would leave a file that does not parse. */
export function patchFiles(edits: Edit[], checkout: Checkout): FilePatch[] | null {
  const patches: FilePatch[] = [];
  for (const [module, all] of groupBy(edits, (edit) => edit.module)) {
    // Two models may need the same import.
    const own = all
      .filter((edit, index) => all.findIndex(({ from, text }) => from === edit.from && text === edit.text) === index)
      .sort((a, b) => a.from - b.from);
    const bytes = checkout.readBytes(module.file);
    const overlaps = own.some((edit, index) => edit.from < (own[index - 1]?.to ?? 0));
    if (!isPatchable(bytes) || overlaps || parsePython(applyEdits(module.text, own)).errorAt !== null) return null;
    patches.push({ file: module.file, hunks: Buffer.from(hunksFor(module, bytes, own), "latin1") });
  }
  return patches.sort((a, b) => (a.file < b.file ? -1 : 1));
}
