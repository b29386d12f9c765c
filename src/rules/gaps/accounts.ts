// What a python-heavy finding says, by how much is known.

import { sumBy } from "../../common/collections.ts";
import { count, milliseconds, percent, queryCount, roundMs } from "../../common/wording.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import type { Place } from "../../evidence/place.ts";
import type { Activity, Measured } from "../../evidence/profile/activities.ts";
import { type HotFunction, heaviestOfApp } from "../../evidence/profile/hot-functions.ts";
import type { Query } from "../../evidence/sql/series.ts";
import { advise, type EvidenceLine, type Finding } from "../finding.ts";
import type { Gap, UnrecordedTime } from "./long-gaps.ts";

export type Account = Pick<Finding, "message" | "location" | "evidence" | "savedMs" | "fix">;

export const OUTSIDE = "Time outside the recorded queries";
export const SET_PROFILER = "set SILKY_PYTHON_PROFILER = True and repeat the request";

/** `unit` is what the profile counts. */
export const ACTIVITIES: Record<Activity, { name: string; unit: string; advice: string }> = {
  insert: {
    name: "rows inserted one at a time",
    unit: "INSERT",
    advice: "Build the rows in a list, and insert them with one bulk_create().",
  },
  add: {
    name: "links added one at a time",
    unit: "add() call",
    advice: "Pass all the rows to one add(), or bulk_create() the rows of the through model.",
  },
  "raw-sql": {
    name: "raw SQL",
    unit: "statement",
    advice: "Silk does not record raw SQL: run EXPLAIN on it yourself, and take it out of any loop.",
  },
  network: {
    name: "waiting on the network",
    unit: "call",
    advice: "Store or cache the answer, ask for everything in one call, or move the call to a background task.",
  },
  sleep: { name: "sleeping", unit: "call", advice: "Remove the sleep, or move the work to a background task." },
  subprocess: {
    name: "waiting for a subprocess",
    unit: "call",
    advice: "Keep its result, or run it in a background task.",
  },
  hashing: {
    name: "password hashing",
    unit: "call",
    advice: "Hashing is slow on purpose. Leave it, unless a request does it more than it must.",
  },
  imports: {
    name: "imports",
    unit: "call",
    advice: "A process imports each module once. Repeat the request, and look at that one.",
  },
  python: { name: "Python", unit: "call", advice: "Do less of it, or keep its result." },
};

/** What the recording tells without the source. */
export function recordedAccount(time: UnrecordedTime, evidence: Evidence): Account {
  if (time.measured) return measuredAccount(time.measured, time, evidence);
  const [gap] = time.gaps;
  const saying = (what: string, advice: string, ...more: EvidenceLine[]): Account => ({
    message: `${OUTSIDE}: ${what}`,
    location: null,
    evidence: [gapLine(gap, time, evidence), ...more],
    savedMs: 0,
    fix: advise(null, advice),
  });
  if (checksPassword(time, evidence))
    return saying("may be password hashing, in authenticate()", ACTIVITIES.hashing.advice);
  const quick = quickRepeats(time, evidence);
  if (quick.length > 0)
    return saying("not usual for this request", "Repeat the request, and look at that one.", {
      kind: "warning",
      text: `${count(quick.length, "other recording")} of it spent at most ${milliseconds(Math.max(...quick))} there. A new process's imports, an empty cache, other data or an edit would explain that`,
    });
  const unknown = `${percent(time.ms, time.totalMs)} of the request, cause unknown`;
  if (evidence.profile) {
    const hot = heaviestOfApp(evidence.profile);
    const start = hot && hot.cumulativeMs >= time.ms / 4 ? `Start with ${hot.function}(). ` : "";
    return saying(unknown, start + seeProfile(evidence));
  }
  const cold = gap?.after === null ? "It may be only the imports of a new process. " : "";
  return saying(unknown, `${cold}To see what runs there, ${SET_PROFILER}.`);
}

function measuredAccount({ activity, ms, calls, under }: Measured, time: UnrecordedTime, evidence: Evidence): Account {
  const { name, unit, advice } = ACTIVITIES[activity];
  const hot = activity === "imports" ? null : under;
  const counted = calls === null || activity === "imports" ? "" : ` in ${count(calls, unit)}`;
  const cost = `cProfile: ${milliseconds(ms)}${counted}, ${percent(ms, time.totalMs)} of the request`;
  const isPython = activity === "python";
  return {
    message: `${OUTSIDE}: ${name}${hot ? `, in ${hot.function}()` : ""}`,
    location: hot && placeOfFunction(hot, evidence),
    evidence: [
      { kind: hot ? "frame" : "time", text: cost },
      ...(isPython ? [{ kind: "warning" as const, text: "cProfile slows Python, so this is less without it" }] : []),
    ],
    savedMs: canBeSaved(activity, (calls ?? 0) > 2) ? roundMs(ms) : 0,
    fix: advise(
      activity === "insert" || activity === "add" ? "batch" : null,
      isPython ? `${advice} ${seeProfile(evidence)}` : advice,
    ),
  };
}

function seeProfile({ say }: Evidence): string {
  return `${say.command("profile")} lists the hottest functions.`;
}

/** Imports end by themselves, and a login has to hash its password. */
export function canBeSaved(activity: Activity, repeated: boolean): boolean {
  return activity !== "imports" && (activity !== "hashing" || repeated);
}

function placeOfFunction({ file, line, function: name }: HotFunction, evidence: Evidence): Place {
  return evidence.placeOf({ file: file ?? "", line: line ?? 0, function: name, code: null, repeats: 0 });
}

/** The other recordings' times outside the queries, if most of them are far shorter. */
export function quickRepeats({ ms }: UnrecordedTime, { restMsOfRepeats }: Evidence): number[] {
  const quick = restMsOfRepeats.filter((other) => other < ms / 3);
  return quick.length > restMsOfRepeats.length / 2 ? quick : [];
}

/** Django's backend hashes the password right after it has looked for the user, found or not. */
export function checksPassword({ gaps: [gap], ms }: UnrecordedTime, evidence: Evidence): boolean {
  const frames = gap?.after && gap.ms >= ms / 2 ? evidence.originOf(gap.after).frames : [];
  return frames.some(
    (frame) => frame.module === "django/contrib/auth/backends.py" && frame.function === "authenticate",
  );
}

/** Where in the request the time lies. */
export function gapLine(gap: Gap | undefined, time: UnrecordedTime, evidence: Evidence): EvidenceLine {
  const { length } = evidence.queries;
  const line = (text: string): EvidenceLine => ({ kind: "time", text });
  if (length === 0) return line(`${milliseconds(time.ms)} from the start to the response`);
  if (evidence.queries.some(({ startedAt }) => startedAt === null)) return line("not every query has a start time");
  const spread = `spread between ${queryCount(length)}, each of which also costs time in the ORM and in Silk`;
  if (!gap) return line(spread);
  const name = (query: Query | null, otherwise: string): string => {
    const place = query && evidence.originOf(query).place;
    return query ? `query ${query.id}${place ? ` (${place.file}:${place.line})` : ""}` : otherwise;
  };
  const ends = `from ${name(gap.after, "the start")} to ${name(gap.before, "the response")}`;
  const long = `${milliseconds(gap.ms)} ${gap.times > 1 ? `in ${count(gap.times, "gap")}, the first ` : ""}${ends}`;
  return line(sumBy(time.gaps, ({ ms }) => ms) < time.ms / 2 ? `mostly ${spread}; ${long}` : long);
}
