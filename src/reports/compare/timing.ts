import { roundMs } from "../../common/wording.ts";
import type { Spread, Timing, Timings } from "../schema/compare-report.ts";

export interface Sample {
  dbMs: number;
  /** The whole request, less Silk's estimated share. */
  appMs: number;
}

export const ENOUGH_SAMPLES = 3;

const WITH_SAMPLES = { ratio: 1.2, ms: 5 };
const WORTH_REPEATING = { ratio: 2, ms: 10 };
// A cold cache alone can do this much, so it counts only for queries that are run in another way.
const WITH_A_CAUSE = { ratio: 4, ms: 5 };

/** `hasCause` says that the SQL or its plan changed. */
export function compareTimes(before: Sample[], after: Sample[], hasCause: boolean): Timings {
  const enough = Math.min(before.length, after.length) >= ENOUGH_SAMPLES;
  const judge = (measure: keyof Sample, caused: boolean): Timing => {
    const [was, is] = [spreadOf(before, measure), spreadOf(after, measure)];
    const [low, high] = was.medianMs < is.medianMs ? [was, is] : [is, was];
    const differs = ({ ratio, ms }: typeof WITH_SAMPLES): boolean =>
      high.medianMs >= ratio * low.medianMs && high.medianMs - low.medianMs >= ms;
    const shown = enough ? differs(WITH_SAMPLES) : caused && differs(WITH_A_CAUSE);
    const direction = high === was ? "faster" : "slower";
    const otherwise = differs(WORTH_REPEATING) ? "unsure" : "noise";
    return { change: shown && low.maxMs < high.minMs ? direction : otherwise, before: was, after: is };
  };
  return {
    samples: { before: before.length, after: after.length },
    db: judge("dbMs", hasCause),
    app: judge("appMs", false),
  };
}

function spreadOf(samples: Sample[], measure: keyof Sample): Spread {
  const times = samples.map((sample) => sample[measure]).sort((a, b) => a - b);
  const at = (index: number): number => times[index] ?? 0;
  const middle = (times.length - 1) / 2;
  const medianMs = roundMs((at(Math.floor(middle)) + at(Math.ceil(middle))) / 2);
  return { medianMs, minMs: roundMs(at(0)), maxMs: roundMs(at(times.length - 1)) };
}
