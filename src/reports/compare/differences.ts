import { brief } from "../../evidence/sql/brief.ts";
import type { FindingChanges, ShapeChange } from "../schema/compare-report.ts";
import type { ShapeTotal } from "../schema/request-reports.ts";
import { weightOf } from "./shape-totals.ts";
import type { FindingSummary, Side } from "./side.ts";

type Total = Pick<ShapeTotal, "count" | "totalMs">;

/** Every shape of either request, the largest change first. */
export function shapeChanges(before: Side, after: Side): ShapeChange[] {
  const index = ({ shapes }: Side): Map<string, ShapeTotal> =>
    new Map(shapes.shown.map((shape) => [shape.fingerprint, shape]));
  const [earlier, later] = [index(before), index(after)];
  const changes = [...new Map([...earlier, ...later])].map(([fingerprint, { sql }]): ShapeChange => {
    const [was, is] = [earlier.get(fingerprint), later.get(fingerprint)];
    const replanned = was?.plan && is?.plan ? was.plan !== is.plan : null;
    const facts = { fingerprint, sql, before: totalOf(was), after: totalOf(is), replanned };
    if (!was) return { change: before.shapes.omitted > 0 ? "unknown" : "new", ...facts };
    if (!is) return { change: after.shapes.omitted > 0 ? "unknown" : "gone", ...facts };
    return { change: was.count !== is.count || replanned || isFarApart(was, is) ? "changed" : "same", ...facts };
  });
  const size = (one: ShapeChange): number =>
    Math.abs((one.after ? weightOf(one.after) : 0) - (one.before ? weightOf(one.before) : 0));
  return changes.sort((a, b) => size(b) - size(a));
}

function totalOf(shape: ShapeTotal | undefined): Total | null {
  return shape ? { count: shape.count, totalMs: shape.totalMs } : null;
}

function isFarApart(one: Total, other: Total): boolean {
  const [low, high] = [Math.min(one.totalMs, other.totalMs), Math.max(one.totalMs, other.totalMs)];
  return high >= 2 * low && high - low >= 10;
}

/** Findings are paired by their query, since an edit moves lines and other rows can turn a duplicate into an N+1. */
export function findingChanges(before: FindingSummary[], after: FindingSummary[]): FindingChanges {
  const gone = new Set(before);
  const fresh = new Set(after);
  for (const key of [(one: FindingSummary) => `${one.location?.function} ${subjectOf(one)}`, subjectOf]) {
    for (const finding of fresh) {
      const wanted = key(finding);
      const twin = [...gone].find((earlier) => key(earlier) === wanted);
      if (!twin) continue;
      gone.delete(twin);
      fresh.delete(finding);
    }
  }
  return { gone: [...gone], new: [...fresh], remaining: after.filter((finding) => !fresh.has(finding)) };
}

/** A saved report may have shortened the SQL, and a Windows console may have garbled all but its ASCII. */
function subjectOf({ rule, sql }: FindingSummary): string {
  return sql === null ? rule : brief(sql).replace(/\W/g, "").slice(0, 300);
}
