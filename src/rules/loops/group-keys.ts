import type { Evidence, Origin } from "../../evidence/evidence.ts";
import type { Query } from "../../evidence/sql/series.ts";

/** `groupby()` and `{% regroup %}` work out the first row's key from one line and the others' from another. */
export function joinFirstKeys(runs: Query[][], evidence: Evidence): Query[][] {
  const joined: Query[][] = [];
  for (const run of runs.toSorted((a, b) => (a[0]?.id ?? 0) - (b[0]?.id ?? 0))) {
    const [first, second] = joined.at(-1) ?? [];
    const [before, now] = [first && evidence.originOf(first), evidence.originOf(run[0] as Query)];
    const sameLine = before?.culprit?.file === now.culprit?.file && before?.culprit?.line === now.culprit?.line;
    if (first && before && !second && sameLine && isGrouping(before)) joined[joined.length - 1] = [first, ...run];
    else joined.push(run);
  }
  return joined;
}

function isGrouping({ frames }: Origin): boolean {
  return frames.some(
    (frame) =>
      frame.code?.includes("groupby(") ||
      (frame.module === "django/template/defaulttags.py" && frame.function === "resolve_expression"),
  );
}
