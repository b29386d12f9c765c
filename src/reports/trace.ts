import { sumBy } from "../collections.ts";
import type { Excerpt } from "../project/checkout.ts";
import type { Place } from "../rules/finding.ts";
import type { Query } from "../sql/series.ts";
import type { ClassifiedFrame, FrameKind } from "../stack/origin.ts";
import { roundMs } from "../wording.ts";
import { capIds, capList, capSql, capText } from "./caps.ts";
import type { Context } from "./context.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { Request } from "./request.ts";
import { sourceWarning } from "./source-warning.ts";

export interface TraceFrame extends Place {
  code: string | null;
  kind: FrameKind;
  culprit: boolean;
  repeats: number;
}

export interface FoldedFrames {
  folded: number;
  packages: string[];
}

export interface Trace {
  queryIds: number[];
  count: number;
  totalMs: number;
  sql: string;
  location: Place | null;
  via: string | null;
  /** Innermost first. */
  frames: (TraceFrame | FoldedFrames)[];
  /** The lines around the culprit, from the local checkout. */
  source: Excerpt | null;
  warning: string | null;
}

export interface TraceReport {
  request: Request;
  traces: Trace[];
  omitted: number;
  notes: string[];
}

const TRACES = 3;
const FRAMES = 25;
const CONTEXT_LINES = 3;

export async function trace(context: Context, target: string): Promise<TraceReport> {
  const inspection = await Inspection.open(context, target);
  const stacks = inspection.focus ? [[inspection.focus]] : inspection.series.map(({ queries }) => queries);
  const ranked = stacks
    .map((queries) => ({ queries, totalMs: sumBy(queries, ({ ms }) => ms) }))
    .sort((a, b) => b.totalMs - a.totalMs || b.queries.length - a.queries.length);
  const traces = (context.all ? ranked : ranked.slice(0, TRACES)).map(({ queries, totalMs }) =>
    toTrace(inspection, queries, totalMs),
  );
  const { shown } = capList(context, traces, TRACES);
  return {
    request: inspection.summary,
    traces: shown,
    omitted: stacks.length - shown.length,
    notes: notesOn(inspection),
  };
}

export function toTrace(inspection: Inspection, queries: Query[], totalMs: number): Trace {
  const { context } = inspection;
  const first = queries[0] as Query;
  const { frames, culprit, place, cause } = inspection.originOf(first);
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
    via: cause.via,
    frames: listed,
    source: source && {
      ...source,
      lines: source.lines.map((line, index) => ({ ...line, text: capText(context, shown[index] ?? "", 200) })),
    },
    warning: culprit && sourceWarning(culprit, source),
  };
}

function fold(run: FoldedFrames, { module, kind }: ClassifiedFrame): FoldedFrames {
  const name = kind === "project" ? "the app" : /^[^/<]+\//.test(module) ? (module.split("/")[0] ?? "") : "Python";
  run.folded += 1;
  if (!run.packages.includes(name) && run.packages.length < 4) run.packages.push(name);
  return run;
}
