import { sumBy } from "../common/collections.ts";
import type { Evidence } from "../evidence/evidence.ts";
import { mainTable, verbOf } from "../evidence/sql/outline.ts";
import type { Access } from "../source/flow/run.ts";
import { lookupOf, type Queryset } from "../source/flow/values.ts";
import { changeFor, pathOf, startsWithLookup } from "./change.ts";
import { accessesBehind, isLoaded } from "./match.ts";
import type { PatchStep } from "./patch-step.ts";
import { fetchesRows, rootSeries } from "./root-query.ts";
import type { Setting } from "./setting.ts";

type QueryStep = Exclude<PatchStep, { is: "index" }>;

/** How many queries the request will run with the patch. Repeats too few to be a finding go too, if a lookup covers them. */
export function predictQueries(all: PatchStep[], { evidence, reader }: Setting): number {
  const steps = all.filter((step) => step.is !== "index");
  const runs = [...new Set(steps.map(({ run }) => run))];
  const prefetches = new Map<string, number>();
  let removed = 0;
  for (const { first, queries } of evidence.series.filter((series) => verbOf(series.first) === "SELECT")) {
    for (const run of runs) {
      const accesses = accessesBehind(first, run, evidence, reader).filter((access) => !isLoaded(access));
      const covering = accesses.map((access) => steps.filter((step) => covers(step, access)));
      if (accesses.length === 0 || covering.some((found) => found.length === 0)) continue;
      removed += queries.length;
      for (const [index, access] of accesses.entries()) {
        const [step] = covering[index] ?? [];
        if (!step || covering[index]?.some(({ change }) => change.kind !== "prefetch_related")) continue;
        // One query for each level, each time the queryset is fetched; for a generic key, one for each table.
        const table = access.relation?.target?.table ?? mainTable(first);
        const level = `${run.querysets.indexOf(step.queryset)} ${lookupOf(pathOf(access))} ${table}`;
        prefetches.set(level, timesFetched(step.queryset, first.id, evidence));
      }
      break;
    }
  }
  return evidence.queries.length - removed + sumBy([...prefetches.values()], (times) => times);
}

/** What the source says, unless fewer such queries were recorded, as when a fetch is under an `if`. */
function timesFetched(queryset: Queryset, before: number, evidence: Evidence): number {
  if (queryset.inLoop) return rootSeries(queryset, before, evidence)?.queries.length ?? 1;
  const recorded = evidence.series.filter((series) => fetchesRows(series, queryset, evidence));
  return Math.max(
    1,
    Math.min(
      new Set(queryset.fetches.values()).size,
      sumBy(recorded, ({ queries }) => queries.length),
    ),
  );
}

/** The steps that end all of these accesses; none unless each is covered. */
export function stepsCovering(accesses: Access[], steps: PatchStep[]): QueryStep[] {
  const found = accesses.map((access) =>
    steps.filter((step) => step.is !== "index").find((step) => covers(step, access)),
  );
  return found.every((step) => step !== undefined) ? found : [];
}

function covers({ change, queryset }: QueryStep, access: Access): boolean {
  if (access.row.queryset !== queryset) return false;
  if (change.kind === "undefer" || access.deferred)
    return change.kind === "undefer" && access.deferred !== null && changeFor(access).lookup === change.lookup;
  return access.prefetchable && startsWithLookup(lookupOf(pathOf(change.access)), lookupOf(pathOf(access)));
}
