import { groupBy, sumBy } from "../common/collections.ts";
import { roundMs } from "../common/wording.ts";
import { mainTable } from "../evidence/sql/outline.ts";
import type { Series } from "../evidence/sql/series.ts";
import { splitTime } from "../rules/time-split.ts";
import { capList } from "./caps.ts";
import type { Context } from "./context.ts";
import { dearFunctions } from "./dear-functions.ts";
import { explanations } from "./explained-by.ts";
import { heavyPaths } from "./heavy-paths.ts";
import { Inspection } from "./inspection.ts";
import { sceneOf } from "./judge.ts";
import { notesOn } from "./notes.ts";
import type { Time } from "./schema/parts.ts";
import type { BreakdownReport } from "./schema/request-reports.ts";

interface Share {
  count: number;
  totalMs: number;
}

const ROWS = 10;
const FUNCTIONS = 8;

export async function breakdown(context: Context, request: string): Promise<BreakdownReport> {
  const inspection = await Inspection.open(context, request);
  const byTable = capList(
    context,
    shares(inspection.series, ({ first }) => ({ table: mainTable(first) })),
    ROWS,
    2000,
  );
  const explain = await explanations(inspection);
  const scene = await sceneOf(inspection);
  const lines = shares(inspection.series, ({ first }) => {
    const { place, call } = inspection.originOf(first);
    return { location: place, via: place ? null : call.via, mention: explain([first]).mention };
  });
  const byLine = capList(context, lines, ROWS, 3500);
  return {
    request: inspection.summary,
    time: timeOf(inspection),
    tree: heavyPaths(scene, context.all),
    byFunction: dearFunctions(scene, context.all ? Number.POSITIVE_INFINITY : FUNCTIONS),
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
