export interface Frame {
  /** As recorded. */
  file: string;
  /** 0 when Python did not know it. */
  line: number;
  function: string;
  /** The source line or lines, without caret lines. */
  code: string | null;
  /** From "[Previous line repeated N more times]". */
  repeats: number;
}

/** Source is indented by four, so a source line that looks like a header is not taken for one. */
const HEADER = /^ {0,2}File "(.*)", line (-?\d{1,9}|None)(?:, in (.*))?$/s;
const REPEATED = /^ {0,2}\[Previous line repeated (\d{1,9}) more times?\]/;
const NOT_SOURCE = /^(?:[~^]*|\.\.\.<\d+ lines>\.\.\.)$/;

/** The frames of a recorded traceback, innermost first. */
export function parseTraceback(text: string): Frame[] {
  const frames: Frame[] = [];
  // Silk reverses Python's entries, which puts this note before the frame that it is about.
  let repeats = 0;
  for (const line of text.split(/\r?\n/)) {
    const [, file, number, name = ""] = HEADER.exec(line) ?? [];
    const frame = frames.at(-1);
    if (file !== undefined) {
      frames.push({ file, line: Math.max(0, Number(number) || 0), function: name.trim(), code: null, repeats });
      repeats = 0;
    } else if (!line.startsWith("    ")) {
      repeats = Number(REPEATED.exec(line)?.[1] ?? repeats);
    } else if (frame && !NOT_SOURCE.test(line.trim())) {
      frame.code = frame.code === null ? line.trim() : `${frame.code}\n${line.slice(4).trimEnd()}`;
    }
  }
  return isOutermostFirst(frames) ? frames.reverse() : frames;
}

/** django-silky's seeded requests keep Python's own order. */
function isOutermostFirst(frames: Frame[]): boolean {
  return frames.at(-1)?.function === "execute_sql" && frames[0]?.function !== "execute_sql";
}
