import { sumBy } from "../common/collections.ts";
import { roundMs } from "../common/wording.ts";
import type { Query } from "../evidence/sql/series.ts";
import type { ClassifiedFrame } from "../evidence/stack/origin.ts";
import { capIds, capList, capSql, capText } from "./caps.ts";
import type { Context } from "./context.ts";
import { explanations } from "./explained-by.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { Explanation } from "./schema/parts.ts";
import type { FoldedFrames, Trace, TraceReport } from "./schema/query-reports.ts";
import { sourceWarning } from "./source-warning.ts";

const TRACES = 3;
const FRAMES = 25;
const CONTEXT_LINES = 3;

export async function trace(context: Context, target: string): Promise<TraceReport> {
  const inspection = await Inspection.open(context, target);
  const explain = await explanations(inspection);
  const stacks = inspection.focus ? [[inspection.focus]] : inspection.series.map(({ queries }) => queries);
  const ranked = stacks
    .map((queries) => ({ queries, totalMs: sumBy(queries, ({ ms }) => ms) }))
    .sort((a, b) => b.totalMs - a.totalMs || b.queries.length - a.queries.length);
  const traces = (context.all ? ranked : ranked.slice(0, TRACES)).map(({ queries, totalMs }) =>
    toTrace(inspection, queries, totalMs, explain(queries)),
  );
  const { shown } = capList(context, traces, TRACES);
  return {
    request: inspection.summary,
    traces: shown,
    omitted: stacks.length - shown.length,
    notes: notesOn(inspection),
  };
}

export function toTrace(inspection: Inspection, queries: Query[], totalMs: number, explanation: Explanation): Trace {
  const { context } = inspection;
  const first = queries[0] as Query;
  const { frames, culprit, place, call } = inspection.originOf(first);
  const source = culprit && context.checkout.excerpt(culprit, CONTEXT_LINES);
  const shown = inspection.maskSource(source?.lines.map(({ text }) => text).join("\n") ?? "").split("\n");
  const listed: Trace["frames"] = [];
  let unfolded = 0;
  for (const frame of frames) {
    const last = listed.at(-1);
    if (context.all || (frame.kind !== "framework" && ++unfolded <= FRAMES)) {
      const code = frame.code && capText(context, inspection.maskSource(frame.code), 200);
      listed.push({
        ...inspection.placeOf(frame),
        code,
        kind: frame.kind,
        culprit: frame === culprit,
        repeats: frame.repeats,
      });
    } else if (last && "folded" in last) fold(last, frame);
    else listed.push(fold({ folded: 0, packages: [] }, frame));
  }
  return {
    queryIds: capIds(
      context,
      queries.map(({ id }) => id),
    ),
    count: queries.length,
    totalMs: roundMs(totalMs),
    sql: capSql(context, inspection.shapeOf(first)),
    location: place,
    via: call.via,
    ...explanation,
    frames: listed,
    source: source && {
      ...source,
      lines: source.lines.map((line, index) => ({ ...line, text: capText(context, shown[index] ?? "", 200) })),
    },
    warning: culprit && sourceWarning(culprit, source, context.say),
  };
}

function fold(run: FoldedFrames, { module, kind }: ClassifiedFrame): FoldedFrames {
  const name = kind === "project" ? "the app" : /^[^/<]+\//.test(module) ? (module.split("/")[0] ?? "") : "Python";
  run.folded += 1;
  if (!run.packages.includes(name) && run.packages.length < 4) run.packages.push(name);
  return run;
}
