import type { Loading, Mark, Rows, Value } from "./values.ts";

/**
 * A queryset that each of twenty `if`s may filter has a million forms. This keeps one for all that load the same: what
 * only some of them went through becomes optional, and is no place for an edit.
 */
export function mergeAlike(options: Value[]): Value[] {
  const kept: Value[] = [];
  for (const option of options) {
    const at = option.is === "rows" ? kept.findIndex((other) => other.is === "rows" && areAlike(option, other)) : -1;
    const other = kept[at];
    if (option.is === "rows" && other?.is === "rows")
      kept[at] = { ...(other.link?.narrowed ? other : option), loading: merge(other.loading, option.loading) };
    else kept.push(option);
  }
  return kept;
}

function areAlike(a: Rows, b: Rows): boolean {
  return a.queryset === b.queryset && a.isManager === b.isManager && loaded(a.loading) === loaded(b.loading);
}

function loaded({ selected, selectsAll, prefetched, only, deferred, marks }: Loading): string {
  const isEmpty = marks.some(({ is }) => is === "none");
  return JSON.stringify([
    selected,
    selectsAll,
    [...prefetched.keys()],
    only?.names,
    deferred.map(({ name }) => name),
    isEmpty,
  ]);
}

function merge(a: Loading, b: Loading): Loading {
  const has = ({ marks }: Loading, mark: Mark): boolean =>
    marks.some((other) => isSame(mark, other) && !other.optional);
  const marks = [...a.marks, ...b.marks]
    .filter((mark, at, all) => all.findIndex((other) => isSame(mark, other)) === at)
    .map((mark) => (has(a, mark) && has(b, mark) ? mark : { ...mark, optional: true }));
  return {
    ...a,
    marks,
    called: [...new Set([...a.called, ...b.called])],
    trail: a.trail.filter((spot) => b.trail.includes(spot)),
  };
}

function isSame(a: Mark, b: Mark): boolean {
  return a.is === b.is && a.lookup === b.lookup && a.value === b.value;
}
