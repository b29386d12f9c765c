import { groupBy, sumBy } from "../collections.ts";
import type { Place } from "../rules/finding.ts";
import { splitTime } from "../rules/time-split.ts";
import { mainTable } from "../sql/outline.ts";
import type { Series } from "../sql/series.ts";
import { roundMs } from "../wording.ts";
import { capList } from "./caps.ts";
import type { Context } from "./context.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { Request } from "./request.ts";

export interface Time {
  totalMs: number | null;
  dbMs: number;
  /** Python, Silk itself, and the statements that Silk does not record. */
  restMs: number | null;
  /** An estimate of Silk's own share of `restMs`. */
  silkMs: number | null;
}

interface Share {
  count: number;
  totalMs: number;
}

export interface BreakdownReport {
  request: Request;
  time: Time;
  byTable: (Share & { table: string | null })[];
  /** `location` is null where no line of the app is on the stack; `via` then says what ran the queries. */
  byLine: (Share & { location: Place | null; via: string | null })[];
  omitted: number;
  notes: string[];
}

const ROWS = 10;

export async function breakdown(context: Context, request: string): Promise<BreakdownReport> {
  const inspection = await Inspection.open(context, request);
  const byTable = capList(
    context,
    shares(inspection.series, ({ first }) => ({ table: mainTable(first) })),
    ROWS,
    5000,
  );
  const lines = shares(inspection.series, ({ first }) => {
    const { place, cause } = inspection.originOf(first);
    return { location: place, via: place ? null : cause.via };
  });
  const byLine = capList(context, lines, ROWS, 5000);
  return {
    request: inspection.summary,
    time: timeOf(inspection),
    byTable: byTable.shown,
    byLine: byLine.shown,
    omitted: byTable.omitted + byLine.omitted,
    notes: notesOn(inspection),
  };
}

export function timeOf(inspection: Inspection): Time {
  const split = splitTime(inspection);
  const { totalMs, dbMs } = inspection.summary;
  return { totalMs, dbMs, restMs: split && roundMs(split.restMs), silkMs: split && roundMs(split.silkMs) };
}

function shares<Label>(series: Series[], labelOf: (series: Series) => Label): (Label & Share)[] {
  const labelled = series.map((one) => ({ label: labelOf(one), queries: one.queries }));
  return [...groupBy(labelled, ({ label }) => JSON.stringify(label)).values()]
    .map((group) => ({
      ...(group[0]?.label as Label),
      count: sumBy(group, ({ queries }) => queries.length),
      totalMs: roundMs(sumBy(group, ({ queries }) => sumBy(queries, ({ ms }) => ms))),
    }))
    .sort((a, b) => b.totalMs - a.totalMs || b.count - a.count);
}
