import { maxBy } from "../common/collections.ts";
import { count, milliseconds, percent, roundMs } from "../common/wording.ts";
import type { Evidence } from "../evidence/evidence.ts";
import { heaviestOfApp } from "../evidence/profile/hot-functions.ts";
import type { Query } from "../evidence/sql/series.ts";
import { advise, type EvidenceLine, type Finding, severityOf } from "./finding.ts";
import { splitTime } from "./time-split.ts";

const MIN_UNEXPLAINED_MS = 100;
/** Silk's share is an estimate, so the app is blamed only for what is left after three times as much. */
const SILK_MARGIN = 3;

/** Most of the request is neither a recorded query nor Silk's own work. */
export function pythonHeavy(evidence: Evidence): Finding[] {
  const split = splitTime(evidence);
  if (!split) return [];
  const unexplained = split.restMs - SILK_MARGIN * split.silkMs;
  if (unexplained < Math.max(MIN_UNEXPLAINED_MS, split.totalMs / 2)) return [];
  if (evidence.series.some(({ first }) => evidence.originOf(first).call.debugPage)) return [];
  const ms = split.restMs - split.silkMs;
  const { profiled } = evidence.request;
  const heaviest = evidence.profile && heaviestOfApp(evidence.profile);
  const hot = heaviest?.file && heaviest.cumulativeMs >= ms / 4 ? heaviest : null;
  const place =
    hot &&
    evidence.placeOf({ file: hot.file ?? "", line: hot.line ?? 0, function: hot.function, code: null, repeats: 0 });
  return [
    {
      rule: "python-heavy",
      severity: severityOf(ms, 1),
      message: `Time outside the recorded queries: ${percent(ms, split.totalMs)} of the request`,
      count: 0,
      totalMs: roundMs(ms),
      savedMs: roundMs(ms),
      sql: null,
      queryIds: [],
      location: place,
      evidence: [
        {
          kind: "time",
          text: `${milliseconds(split.totalMs)} in all, ${milliseconds(split.dbMs)} in queries, about ${milliseconds(split.silkMs)} for Silk`,
        },
        ...(hot
          ? [
              {
                kind: "frame" as const,
                text: `cProfile: ${milliseconds(hot.cumulativeMs)} in ${count(hot.calls, "call")}, ${milliseconds(hot.ownMs)} of it in its own code`,
              },
            ]
          : longestGap(evidence, split.totalMs)),
        {
          kind: "warning",
          text: `That is Python, a wait, the imports of a server's first request, or what Silk does not record (INSERTs, raw SQL)${profiled ? "; cProfile was on, which slows Python" : ""}`,
        },
      ],
      fix: advise(
        null,
        profiled
          ? `${hot ? `Start with ${hot.function}(). ` : ""}${evidence.say.command("profile")} lists the hottest functions.`
          : "Set SILKY_PYTHON_PROFILER = True and repeat the request to see which functions take the time.",
      ),
    },
  ];
}

function longestGap(evidence: Evidence, totalMs: number): EvidenceLine[] {
  const start = Date.parse(evidence.request.startedAt);
  const timed = evidence.queries.filter((query) => query.startedAt !== null);
  const gaps = [null, ...timed].map((after, index) => {
    const from = after ? (after.startedAt ?? 0) + (after.ms ?? 0) : start;
    return { after, before: timed[index] ?? null, ms: (timed[index]?.startedAt ?? start + totalMs) - from };
  });
  const gap = maxBy(gaps, ({ ms }) => ms);
  if (!gap || timed.length === 0) return [];
  const name = (query: Query | null, otherwise: string): string => {
    const place = query && evidence.originOf(query).place;
    return query ? `query ${query.id}${place ? ` (${place.file}:${place.line})` : ""}` : otherwise;
  };
  return [
    {
      kind: "time",
      text: `the longest gap is ${milliseconds(gap.ms)}, from ${name(gap.after, "the start")} to ${name(gap.before, "the response")}`,
    },
  ];
}
