import { groupBy } from "../../common/collections.ts";
import type { Evidence } from "../../evidence/evidence.ts";
import { mainTable } from "../../evidence/sql/outline.ts";
import { countDistinct, type Query, type Series } from "../../evidence/sql/series.ts";
import type { PythonClass } from "../code/python-class.ts";
import type { Relation } from "../django/model.ts";
import { along, isLoaded } from "../flow/rows.ts";
import type { Access, Run } from "../flow/run.ts";
import { ANY_MODEL, anyRow, lookupOf, type Row } from "../flow/values.ts";
import { fetchedBy } from "./fetched.ts";
import { findFetches, findQueryset } from "./find-queryset.ts";
import { type Holder, holdersOf, returnsRows, returnsSeveral } from "./holders.ts";
import { isOneFetch, isSameStep, pickHolders } from "./pick-holder.ts";
import { asksForAll, loadsRelation } from "./relation-query.ts";
import type { SourceReader } from "./source-reader.ts";
import { unseenAccess } from "./unseen-access.ts";
import { USES, type Witness, witnessesOf } from "./witnesses.ts";

/** Where some rows came from. */
interface Provenance {
  row: Row;
  /** The query that the row's queryset ran. Null for `raw()`, and for rows that no recorded query fetched. */
  fetch: Series | null;
  /** False when the source does not show that queryset, so that only its model is known. */
  found: boolean;
}

/** The reading of an attribute that sent a query, back to the queryset that its row came from. */
export type Traced = Access &
  Provenance & {
    /** False when only the keys tell of it, and they leave open whether a prefetch would serve it. */
    certain: boolean;
  };

export interface Trace {
  run: Run;
  accesses: Traced[];
}

const MAX_CALLERS = 12;

/**
 * Follows a repeated query back to its queryset. The recording leads: keys tell which earlier query's rows it is about,
 * and SQL tells which queryset ran that one. What reading the source has followed counts only where the recording agrees.
 */
export class Tracer {
  private readonly evidence: Evidence;
  private readonly reader: SourceReader;
  private readonly traced = new Map<Run, Map<Series, Traced[]>>();
  private readonly sources = new Map<Run, Map<Series, Provenance[]>>();
  private readonly holders = new Map<Series, Holder[]>();

  constructor(evidence: Evidence, reader: SourceReader) {
    this.evidence = evidence;
    this.reader = reader;
  }

  trace(query: Query): Trace | null {
    const series = this.evidence.series.find(({ queries }) => queries.includes(query));
    if (!series || !USES[this.evidence.originOf(query).call.trigger]) return null;
    let partial: Trace | null = null;
    for (const run of this.reader.runs(() => partial !== null || this.holdersOf(series).length > 0)) {
      const accesses = this.accessesOf(series, run);
      if (accesses.some(({ found, fetch }) => found && fetch))
        return { run, accesses: accesses.filter(({ found }) => found) };
      if (accesses.length > 0 && !partial?.accesses.some(({ certain }) => certain)) partial = { run, accesses };
    }
    return partial;
  }

  /** A loop's line may be reached from several callers, each with rows of its own. */
  traceAll({ first, queries }: Pick<Series, "first" | "queries">): Trace | null {
    const trace = this.trace(first);
    if (!trace) return null;
    const own = new Set(queries);
    const others = this.evidence.series.filter((series) => series.first !== first && own.has(series.first));
    const more = others.slice(0, MAX_CALLERS).flatMap((series) => this.accessesOf(series, trace.run));
    return {
      ...trace,
      accesses: [
        ...trace.accesses,
        ...more.filter(({ found, fetch, certain, row }) => found && fetch && certain && row.many),
      ],
    };
  }

  /** Those of the views with the request's URL name whose code accounts for a query. */
  viewsBehind(query: Query): PythonClass[] {
    const series = this.evidence.series.find(({ queries }) => queries.includes(query));
    const runs = [...this.reader.runs()].filter(
      (run) => series && this.accessesOf(series, run).some(({ found }) => found),
    );
    return [...new Set(runs.flatMap(({ view }) => view ?? []))];
  }

  accessesOf(series: Series, run: Run): Traced[] {
    return remembered(this.traced, run, series, () => {
      const witnesses = witnessesOf(series.first, run, this.evidence, this.reader);
      const followed = this.followed(witnesses, series, run);
      if (followed.length > 0) return followed;
      const seen = mostAgreeing(witnesses).map(({ access }) => access);
      const byKeys = seen.length > 0 && seen.every(({ row }) => row.isNew) ? [] : this.byKeys(seen, series, run);
      return byKeys.length > 0 ? byKeys : this.unfetched(seen, series);
    });
  }

  private holdersOf(series: Series): Holder[] {
    const holders = this.holders.get(series) ?? holdersOf(series, this.reader.models, this.evidence);
    this.holders.set(series, holders);
    return holders;
  }

  /** The accesses whose rows reading followed from a queryset that the recording shows. */
  private followed(witnesses: Witness[], series: Series, run: Run): Traced[] {
    const first = this.confirmed(witnesses, series, run, () => true);
    // A page's loops all have one stack, so a series may go on over the rows of a later query.
    const others = witnesses.filter(({ access }) => !first.some(({ row }) => row.queryset === access.row.queryset));
    const isLater = (fetch: Series): boolean =>
      fetch.first.id > series.first.id && fetch.queries.length === 1 && !first.some((one) => one.fetch === fetch);
    const later =
      first.length > 0 && others.some(({ access }) => access.mention)
        ? this.confirmed(others, series, run, isLater)
        : [];
    return [...first, ...later.filter((access) => access.mention && !isLoaded(access))];
  }

  private confirmed(witnesses: Witness[], series: Series, run: Run, isFree: (fetch: Series) => boolean): Traced[] {
    const varies = countDistinct(series.queries) > 1;
    const confirmed = witnesses.flatMap(({ access, agreement }) => {
      const { row } = access;
      if (!row.queryset || row.queryset.model === ANY_MODEL) return [];
      const fetch = findFetches(row, series, run, this.evidence, this.reader).find((one) => isFree(one.series));
      if (!fetch || (varies && !row.many && fetch.series.queries.length === 1 && !row.queryset.inLoop)) return [];
      if (this.ranAlready(access, fetch.series, series) || !this.wasWalked(row, series)) return [];
      return this.fromTheTop(row, fetch.series, run).map((source) => ({
        access: { ...access, ...source, certain: true },
        agreement,
        score: fetch.score,
      }));
    });
    const lazy = confirmed.filter(({ access }) => !isLoaded(access));
    // One query is one queryset's.
    const best = [...groupBy(mostAgreeing(lazy.length > 0 ? lazy : confirmed), ({ access }) => access.fetch).values()]
      .flatMap((same) => same.filter(({ score }) => score === Math.max(...same.map((other) => other.score))))
      .map(({ access }) => access);
    return byRepeatsOfKeys(best, series);
  }

  /** Reading may start at `row.relation.all()`, when `row` is itself one of many. */
  private fromTheTop(row: Row, fetch: Series, run: Run): Provenance[] {
    const isPrefetch = this.evidence.originOf(fetch.first).call.trigger === "prefetch";
    const own = { row, fetch, found: true };
    if (!row.queryset?.related || row.queryset.inPrefetch || (!isPrefetch && fetch.queries.length === 1)) return [own];
    const above = this.above(fetch, run).map((source) => ({ ...source, row: follow(source.row, row.path) }));
    return isPrefetch || above.some(({ found }) => found) ? above : [own];
  }

  private byKeys(seen: Access[], series: Series, run: Run): Traced[] {
    const { evidence, reader } = this;
    return pickHolders(this.holdersOf(series), series, seen, evidence, reader).flatMap((holder) => {
      const witness = seen.find((access) => isSameStep(access, holder.step));
      return this.sourcesOf(holder.series, run).flatMap((source) => {
        const row = follow(source.row, holder.rows.path);
        const access = witness
          ? { ...witness, row, certain: true }
          : unseenAccess(row, holder.step, series, evidence, reader);
        if (!access) return [];
        const isPrefetch = evidence.originOf(series.first).call.trigger === "prefetch";
        const isPast = !isPrefetch && this.wasPrefetched(access, holder.series, series);
        return [{ ...source, ...access, certain: access.certain && !isPast }];
      });
    });
  }

  /** What the source shows of rows that no query accounts for. Where others of their table were fetched, it is of a branch that did not run. */
  private unfetched(seen: Access[], series: Series): Traced[] {
    return seen.flatMap((access) => {
      const { queryset, loading } = access.row;
      const tableWasRead = this.evidence.series.some(
        (other) =>
          other !== series && mainTable(other.first) === queryset?.model.table && returnsRows(other, this.evidence),
      );
      const mayBeCached =
        queryset && !loading.marks.some(({ is }) => is === "none") && (!tableWasRead || queryset.methods.has("raw"));
      const row = mayBeCached ? access.row : { ...anyRow(access.row.model), many: access.row.many };
      return [{ ...access, row, fetch: null, found: Boolean(mayBeCached), certain: true }];
    });
  }

  /** The rows that a recorded query gave. */
  private sourcesOf(series: Series, run: Run): Provenance[] {
    return remembered(this.sources, run, series, () => {
      const { trigger } = this.evidence.originOf(series.first).call;
      const above = trigger === "prefetch" ? [] : this.above(series, run);
      if (above.some(({ found }) => found) && series.queries.length > 1) return above;
      const isSpelled = !/^(?:forward-relation|reverse-one-to-one|generic-key)$/.test(trigger);
      const row = isSpelled ? findQueryset(series, run, this.evidence, this.reader) : null;
      if (row && (row.queryset?.spots.length || row.queryset?.madeBy)) return [{ row, fetch: series, found: true }];
      const further = trigger === "prefetch" ? this.above(series, run) : above;
      if (further.length > 0) return further;
      const [top] = fetchedBy(series.first, run.models);
      if (!top || !isSpelled) return [];
      const many = returnsSeveral(series, this.evidence);
      return [
        { row: { ...anyRow(top.model), queryset: run.newSource(top.model, {}), many }, fetch: series, found: false },
      ];
    });
  }

  /** The same rows as the end of a lookup from earlier ones. */
  private above(series: Series, run: Run): Provenance[] {
    const model = run.models.forTable(mainTable(series.first) ?? "");
    return this.accessesOf(series, run).flatMap(({ row, relation, prefetchable, certain, use, fetch, found }) => {
      if (!relation || !row.queryset || !prefetchable || !certain || (use !== "object" && use !== "all")) return [];
      const next = along(row, relation, row.many || relation.toMany);
      return [{ row: { ...next, model: relation.target ?? model ?? next.model }, fetch, found }];
    });
  }

  /** Rows at the end of a lookup exist only if some query fetched each list on the way. */
  private wasWalked({ path }: Row, { queries }: Series): boolean {
    const { evidence, reader } = this;
    const end = queries.at(-1)?.id ?? 0;
    return path.every(
      (relation) =>
        !relation.toMany ||
        evidence.series.some(
          (other) =>
            other.first.id < end &&
            returnsRows(other, evidence) &&
            loadsRelation(ANY_MODEL, relation, other.first, reader.models, evidence),
        ),
    );
  }

  /** What the source loads and the recording shows loaded cannot be what this query is for. */
  private ranAlready(access: Access, fetch: Series, series: Series): boolean {
    const { row, relation } = access;
    if (!relation) return false;
    const lookup = lookupOf([...row.path, relation]);
    const isJoined = fetchedBy(fetch.first, this.reader.models).some(({ path }) => lookupOf(path) === lookup);
    return isJoined || (isLoaded(access) && this.wasPrefetched(access, fetch, series));
  }

  private wasPrefetched({ row, relation, prefetchable }: Access, fetch: Series, series: Series): boolean {
    const { evidence, reader } = this;
    if (!relation || !prefetchable) return false;
    const elsewhere = [...row.loading.prefetched].some(
      ([key, prefetch]) => prefetch.relation === relation.name && !key.endsWith(relation.name),
    );
    return (
      !elsewhere &&
      evidence.series.some(
        (other) =>
          other.first.id > fetch.first.id &&
          other.first.id < series.first.id &&
          evidence.originOf(other.first).call.trigger === "prefetch" &&
          isOneFetch(other, fetch, evidence) &&
          loadsRelation(row.model, relation, other.first, reader.models, evidence) &&
          (relation.toMany
            ? asksForAll(other.first, relation) || isLoaded({ row, relation, prefetchable })
            : isLoaded({ row, relation, prefetchable })),
      )
    );
  }
}

function follow(row: Row, path: Relation[]): Row {
  return path.reduce((at, relation) => along(at, relation, at.many || relation.toMany), row);
}

function mostAgreeing<Item extends { agreement: number }>(items: Item[]): Item[] {
  const best = Math.max(...items.map(({ agreement }) => agreement));
  return items.filter(({ agreement }) => agreement === best);
}

/** One line may read `dock.closures` or `mooring.dock.closures`. Rows that come through a key repeat; a table's own do not. */
function byRepeatsOfKeys(accesses: Traced[], { queries }: Series): Traced[] {
  const isThroughKey = ({ row }: Traced): boolean => row.path.at(-1)?.reverse === false;
  const repeats = countDistinct(queries) < queries.length;
  const likely = accesses.filter((access) => isThroughKey(access) === repeats);
  const rivals = accesses.filter(
    (access) => !likely.some((other) => other.fetch === access.fetch || !isSameStep(other, access)),
  );
  return likely.length > 0 ? accesses.filter((access) => !rivals.includes(access)) : accesses;
}

/** The entry is set first, so that a chain of keys that leads back to itself ends. */
function remembered<Item>(cache: Map<Run, Map<Series, Item[]>>, run: Run, series: Series, work: () => Item[]): Item[] {
  const known = cache.get(run) ?? new Map<Series, Item[]>();
  cache.set(run, known);
  if (!known.has(series)) known.set(series, []).set(series, work());
  return known.get(series) ?? [];
}
