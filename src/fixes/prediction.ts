import { sumBy } from "../common/collections.ts";
import { mainTable, verbOf } from "../evidence/sql/outline.ts";
import { isLoaded } from "../source/flow/rows.ts";
import type { Access } from "../source/flow/run.ts";
import { birthOf, lookupOf } from "../source/flow/values.ts";
import { returnsRows } from "../source/trace/holders.ts";
import type { Traced } from "../source/trace/tracer.ts";
import { changeFor, pathOf, startsWithLookup } from "./change.ts";
import type { PatchStep } from "./patch-step.ts";
import type { Setting } from "./setting.ts";

type QueryStep = Exclude<PatchStep, { is: "index" }>;

/** How many queries the request will run with the patch. Repeats too few to be a finding go too, if a lookup covers them. */
export function predictQueries(all: PatchStep[], setting: Setting): number {
  const { evidence, tracer } = setting;
  const steps = all.filter((step) => step.is !== "index");
  const runs = [...new Set(steps.map(({ run }) => run))];
  const births = steps.map(({ queryset }) => birthOf(queryset));
  const prefetches = new Map<string, number>();
  let removed = 0;
  for (const series of evidence.series) {
    const { first, queries } = series;
    if (verbOf(first) !== "SELECT" || evidence.originOf(first).call.trigger === "prefetch") continue;
    for (const run of runs) {
      const accesses = tracer.accessesOf(series, run).filter((access) => access.certain && !isLoaded(access));
      const covering = accesses.map((access) => steps.filter((step) => covers(step, access)));
      if (accesses.length === 0 || covering.some((found) => found.length === 0)) continue;
      removed += queries.length;
      for (const [index, access] of accesses.entries()) {
        const [step] = covering[index] ?? [];
        if (!step || covering[index]?.some(({ change }) => change.kind !== "prefetch_related")) continue;
        // One query for each level, each time the queryset is fetched; for a generic key, one for each table.
        const table = access.relation?.target?.table ?? mainTable(first);
        const level = `${births.indexOf(birthOf(step.queryset))} ${lookupOf(pathOf(access))} ${table}`;
        prefetches.set(level, Math.max(prefetches.get(level) ?? 0, timesFetched(access, step, setting)));
      }
      break;
    }
  }
  return evidence.queries.length - removed + sumBy([...prefetches.values()], (times) => times);
}

/** What the source says, unless fewer such queries were recorded, as when a fetch is under an `if`. */
function timesFetched({ row: { queryset }, fetch }: Traced, step: QueryStep, { evidence }: Setting): number {
  const times = fetch?.queries.length ?? 1;
  // A prefetch just before the loop is no part of the queryset's other fetches.
  if (!queryset || queryset.inLoop || (step.is === "lookup" && step.target.is === "before-loop")) return times;
  const recorded = evidence.series.filter(
    (series) => mainTable(series.first) === queryset.model.table && returnsRows(series, evidence),
  );
  return Math.max(
    times,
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

function covers(step: QueryStep, access: Access): boolean {
  const { change } = step;
  if (!reaches(step, access)) return false;
  if (change.kind === "undefer" || access.deferred)
    return change.kind === "undefer" && access.deferred !== null && changeFor(access).lookup === change.lookup;
  return access.prefetchable && startsWithLookup(lookupOf(pathOf(change.access)), lookupOf(pathOf(access)));
}

function reaches(step: QueryStep, { row: { queryset, loading } }: Access): boolean {
  if (!queryset) return false;
  const spot = step.is === "lookup" && step.target.is === "chain" ? step.target.spot : null;
  return spot
    ? [...queryset.spots, ...loading.trail].some(({ start }) => start === spot.start)
    : birthOf(queryset) === birthOf(step.queryset);
}
