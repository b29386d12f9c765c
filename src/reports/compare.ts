import { statSync } from "node:fs";
import { InspectError } from "../common/errors.ts";
import { clip } from "../common/wording.ts";
import { capList, capText } from "./caps.ts";
import { caveats } from "./compare/caveats.ts";
import { findingChanges, shapeChanges } from "./compare/differences.ts";
import { newerRequestId, samplesOf } from "./compare/endpoint.ts";
import { readSavedReport } from "./compare/saved-report.ts";
import type { FindingSummary, Side } from "./compare/side.ts";
import { compareTimes } from "./compare/timing.ts";
import { verdictOn } from "./compare/verdict.ts";
import type { Context } from "./context.ts";
import { investigate } from "./investigate.ts";
import { openToJudge } from "./judge.ts";
import type { CompareReport } from "./schema/compare-report.ts";
import { parseTarget } from "./target.ts";

/** A request as any command takes it, or a report that has been read from a file. */
export type Comparable = string | Side;

/** Reads the argument as a saved report if it names a file. Needs no database, so a bad one is told at once. */
export function toComparable(argument: string): Comparable {
  if (isFile(argument)) return readSavedReport(argument);
  // An app's path can end in .json too, but starts with a slash or a host.
  if (/\.json$/i.test(argument) && !/^(?:\w+ +)?(?:\/|https?:|localhost|[\w.-]+:\d)/i.test(argument))
    throw new InspectError("usage", `There is no file ${clip(argument, 200)}.`, "Check the path of the saved report.");
  parseTarget(argument);
  return argument;
}

export async function compare(context: Context, first: Comparable, second?: Comparable): Promise<CompareReport> {
  const before = await sideOf(context, first);
  const after = await sideOf(context, second ?? (await newerRequestId(context.store, before)));
  if (before.request.id === after.request.id)
    throw new InspectError("usage", `Both are request ${after.request.id}.`, "Name the earlier request by its id.");

  const changes = shapeChanges(before, after);
  const differing = changes.filter(({ change }) => change !== "same");
  const hasCause = differing.some(({ change, replanned }) => replanned || change === "gone" || change === "new");
  const finished = before.request.totalMs !== null && after.request.totalMs !== null;
  const timing = finished ? compareTimes(...(await samplesOf(context.store, before, after)), hasCause) : null;

  const shapes = capList(context, differing, 15, 4000);
  let { omitted } = shapes;
  const cap = (findings: FindingSummary[]): FindingSummary[] => {
    const short = findings.map((one) => ({ ...one, sql: one.sql && capText(context, one.sql, 300) }));
    const capped = capList(context, short, 8, 3000);
    omitted += capped.omitted;
    return capped.shown;
  };
  const found = findingChanges(before.findings.shown, after.findings.shown);
  const findings = { gone: cap(found.gone), new: cap(found.new), remaining: cap(found.remaining) };
  return {
    before: before.request,
    after: after.request,
    verdict: verdictOn(before, after, timing),
    timing,
    shapes: shapes.shown,
    unchangedShapes: changes.length - differing.length,
    findings,
    omitted,
    notes: caveats(before, after),
  };
}

async function sideOf(context: Context, given: Comparable): Promise<Side> {
  const { store } = context;
  if (typeof given !== "string") {
    const { id } = given.request;
    if (!(await store.exchanges([id])).has(id)) return given;
    // The saved findings were made from the source and the indexes as they were then.
    return { ...(await sideOf(context, id)), findings: given.findings };
  }
  const uncapped = { ...context, all: true };
  const inspection = await openToJudge(uncapped, given);
  const { request, findings, shapes, time } = await investigate(uncapped, inspection);
  const shown = findings.map(({ rule, message, count, totalMs, sql, location }) => {
    return { rule, message, count, totalMs, sql, location };
  });
  const exchange = (await store.exchanges([request.id])).get(request.id) ?? null;
  const notes = [...inspection.choiceNotes, ...inspection.bugs.notes()];
  return { request, shapes, findings: { shown, omitted: 0 }, silkMs: time.silkMs ?? 0, exchange, notes };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
