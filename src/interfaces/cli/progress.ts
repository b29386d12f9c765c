import { percent, thousands } from "../../common/wording.ts";

const REDRAW_MS = 100;

/** Runs `work` with a line of progress on stderr, if that is a terminal. */
export async function withProgress<Result>(
  work: (onProgress: (done: number, total: number) => void) => Promise<Result>,
): Promise<Result> {
  const { stderr } = process;
  let drawnAt = 0;
  let width = 0;
  try {
    return await work((done, total) => {
      if (!stderr.isTTY || Date.now() - drawnAt < REDRAW_MS) return;
      const line = `Checking request ${thousands(done + 1)} of ${thousands(total)} (${percent(done, total)})`;
      [drawnAt, width] = [Date.now(), line.length];
      stderr.write(`\r${line}`);
    });
  } finally {
    if (width > 0) stderr.write(`\r${" ".repeat(width)}\r`);
  }
}
