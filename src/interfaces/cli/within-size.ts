import type { Command } from "commander";
import { COMMAND_LINE } from "../../common/vocabulary.ts";
import { EVER_SHORTER, neverCutBytes, shorten } from "../../reports/fit.ts";

/** Of a default report as it is printed, beside its patch or replay. */
const MAX_BYTES = 16_000;
const FIELDS_NAMED = 8;

/** Prints a report within the size promised. `print` is given the note that says what was cut. */
export async function withinSize<Report extends object>(
  command: Command,
  whole: Report,
  print: (report: Report, note: string | null) => string | Promise<string>,
): Promise<string> {
  const { all, limit, top } = command.optsWithGlobals<{ all?: boolean; limit?: number; top?: number }>();
  // Whoever asks for more than the default gets it, however long.
  if (all || limit || top) return print(whole, null);
  const room = MAX_BYTES + neverCutBytes(whole);
  let printed = "";
  for (const limits of EVER_SHORTER) {
    const { report, cut } = shorten(whole, limits, COMMAND_LINE);
    printed = await print(report, noteOn([...new Set(cut.values())]));
    if (Buffer.byteLength(printed) <= room) break;
  }
  return printed;
}

function noteOn(cut: string[]): string | null {
  if (cut.length === 0) return null;
  const names = cut.slice(0, FIELDS_NAMED).join(", ") + (cut.length > FIELDS_NAMED ? " and others" : "");
  return `Shortened to fit in 16 KB: ${names}. --all shows them whole.`;
}
