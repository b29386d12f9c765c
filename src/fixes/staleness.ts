// Rows that are loaded early do not see what is written later.
import { mainTable, verbOf } from "../evidence/sql/outline.ts";
import { isA, type Model } from "../source/django/model.ts";
import { throughTable } from "../source/django/relations.ts";
import { lookupOf } from "../source/flow/values.ts";
import { pathOf, startsWithLookup } from "./change.ts";
import type { Attempt, Hazard } from "./hazards.ts";

export function savesRows(attempt: Attempt): Hazard | null {
  const writer = writerOf(attempt, [attempt.change.access.row.model], [], Number.POSITIVE_INFINITY);
  return writer ? { reason: `${writer} saves the rows, and save() writes only the fields that were loaded` } : null;
}

export function staleness(attempt: Attempt): Hazard | null {
  const {
    change: { kind, access },
    queryset,
    loop,
    run,
  } = attempt;
  const path = pathOf(access);
  const through = path.filter(({ field }) => field.kind === "many-to-many").map(({ field }) => field);
  const models = [
    ...path.flatMap(({ target }) => target ?? []),
    ...through.flatMap((field) => run.models.throughOf(field) ?? []),
  ];
  const tables = [mainTable(loop.first) ?? "", ...through.map((field) => throughTable(run.models, field))];
  const writer = writerOf(attempt, models, tables, lastTurnEnds(attempt));
  if (writer)
    return {
      reason: `${writer} writes to the related rows, and rows that are loaded early would not see that`,
      workaround: "write-first",
    };
  const keys = path.flatMap(({ name }) => [name, `${name}_id`]);
  if (run.changed.some(({ row, name }) => row.queryset === queryset && (name === null || keys.includes(name))))
    return {
      reason: "the key is changed before the relation is read, so the early load would be of another row",
      workaround: "write-first",
    };
  const changed = run.changed.filter(({ row }) => kind === "prefetch_related" && row.queryset === queryset);
  if (changed.some(({ row }) => row.path[0]?.field === path[0]?.field && row.path.some(({ toMany }) => !toMany)))
    return {
      reason: "the related objects are changed in the loop, and a prefetch would share one object between rows",
    };
  const lookup = lookupOf(path);
  const reads = run.accesses.filter((other) => other.row.queryset === queryset && lookupOf(pathOf(other)) === lookup);
  return reads.length > 1 && changed.some(({ row }) => startsWithLookup(lookupOf(row.path), lookup))
    ? {
        reason: "the related objects are changed and then read anew, and a prefetch would keep the changes",
        workaround: "rewrite",
      }
    : null;
}

/** The last query that reads the loop's table: a prefetch would answer the ones after the loop too. */
function lastTurnEnds({ loop, evidence }: Attempt): number {
  const table = mainTable(loop.first);
  const reads = evidence.series.filter(({ first }) => verbOf(first) === "SELECT" && mainTable(first) === table);
  return Math.max(...reads.map(({ queries }) => queries.at(-1)?.id ?? 0));
}

/** The query or the line that writes to one of these once the rows are fetched. Silk records all but INSERTs. */
function writerOf(
  { change: { access }, queryset, run, evidence }: Attempt,
  models: Model[],
  tables: string[],
  until: number,
): string | null {
  const all = [...tables, ...models.map(({ table }) => table)];
  const since = access.fetch?.first.id ?? 0;
  const recorded = evidence.series
    .filter(({ first }) => verbOf(first) !== "SELECT" && all.includes(mainTable(first) ?? ""))
    .flatMap(({ queries }) => queries.find(({ id }) => since < id && id < until) ?? []);
  if (recorded[0]) return `query ${recorded[0].id}`;

  const fetched = run.fetches.findIndex(({ rows }) => rows.queryset === queryset);
  // A new row cannot be what a key of an older one refers to.
  if (access.relation && !pathOf(access).some(({ reverse, toMany }) => reverse || toMany)) return null;
  const mayInsert = !run.recording.onlyReads && access.relation !== null;
  const write = run.writes.find(
    ({ model, after }) =>
      fetched >= 0 &&
      after > fetched &&
      (model ? models.some((other) => isA(model, other) || isA(other, model)) : mayInsert),
  );
  return write ? (write.site ? `${write.site.file}:${write.site.part[0]}` : "the view") : null;
}
