import { findColumn } from "../database/store/catalog.ts";
import type { Evidence, Origin } from "../evidence/evidence.ts";
import type { ColumnName } from "../evidence/sql/columns.ts";
import { mainTable, selectedColumns } from "../evidence/sql/outline.ts";
import type { Query } from "../evidence/sql/series.ts";
import { slotOf } from "../evidence/sql/slots.ts";
import type { OrmCall, Trigger } from "../evidence/stack/orm-call.ts";
import { isA } from "../source/django/model.ts";
import { throughTable } from "../source/django/relations.ts";
import { isPrefetched, isSelected } from "../source/flow/rows.ts";
import type { Access, Run, Site, Use } from "../source/flow/run.ts";
import { byWhatRan } from "./branches.ts";
import type { LocalFrame, SourceReader } from "./source-reader.ts";

/** The places in the source that account for a recorded query. There are several when they share its stack. */
export interface Match {
  run: Run;
  accesses: Access[];
}

const USES: Partial<Record<Trigger, Use[]>> = {
  "forward-relation": ["object"],
  "reverse-one-to-one": ["object"],
  "generic-key": ["object"],
  "deferred-field": ["object"],
  iterate: ["all", "bypassed", "narrowed"],
  count: ["count"],
  exists: ["exists"],
  aggregate: ["aggregate"],
  first: ["first"],
  index: ["first"],
  get: ["first"],
};

export function findMatch(query: Query, evidence: Evidence, reader: SourceReader): Match | null {
  const origin = evidence.originOf(query);
  if (!USES[origin.call.trigger]) return null;
  let withoutSource: Match | null = null;
  for (const run of reader.runsToward(origin)) {
    const accesses = accessesBehind(query, run, evidence, reader);
    if (accesses.some(({ row }) => row.queryset)) return { run, accesses: accesses.filter(({ row }) => row.queryset) };
    if (accesses.length > 0) withoutSource ??= { run, accesses };
  }
  return withoutSource;
}

/** The accesses of a run that would send this query from this stack. Those that are already loaded come last. */
export function accessesBehind(query: Query, run: Run, evidence: Evidence, reader: SourceReader): Access[] {
  const origin = evidence.originOf(query);
  const uses = USES[origin.call.trigger] ?? [];
  const forChoices = listsChoices(origin);
  const candidates = run.accesses.filter(
    (access) =>
      uses.includes(access.use) &&
      (access.row.queryset?.choices ?? forChoices) === forChoices &&
      sendsQuery(access, query, run, evidence),
  );
  const frames = candidates.length > 0 ? reader.localFrames(origin) : [];
  const scored = candidates
    .map((access) => ({ access, score: stackScore(access, frames, origin.call.via, reader) }))
    .filter(({ score }) => score >= 0);
  const lazy = scored.filter(({ access }) => !isLoaded(access));
  const pool = lazy.length > 0 ? lazy : scored;
  const best = Math.max(...pool.map(({ score }) => score));
  return byWhatRan(
    pool.filter(({ score }) => score === best).map(({ access }) => access),
    query,
    evidence,
  );
}

/** Whether the source, as it is now, loads this with the rows. */
export function isLoaded({ row, relation, prefetchable }: Access): boolean {
  if (!relation || !prefetchable) return false;
  return isPrefetched(row, relation.name) || (!relation.toMany && isSelected(row, relation));
}

/** Whether a form's field or an admin filter was labelling its choices. */
export function listsChoices({ frames }: Origin): boolean {
  return frames.some(
    ({ module, function: name }) => module.startsWith("django/") && /^(?:choice|get_choices)$/.test(name),
  );
}

export function sendsQuery({ row, relation, deferred }: Access, query: Query, run: Run, evidence: Evidence): boolean {
  const { trigger } = evidence.originOf(query).call;
  if (deferred) {
    const loadsIt = selectedColumns(query, evidence.catalog).some(
      ({ table, name }) => name === deferred.column && table === deferred.model.table,
    );
    return trigger === "deferred-field" && loadsIt;
  }
  const { field, reverse, toMany, target } = relation;
  if (!toMany && trigger !== (!target ? "generic-key" : reverse ? "reverse-one-to-one" : "forward-relation"))
    return false;
  if (!target) return true;
  const table = mainTable(query);
  // The table of a package's model is only a guess from its name; the foreign key knows.
  const referenced =
    !reverse && field.column ? findColumn(evidence.catalog, field.model.table, field.column)?.references : null;
  const through = field.kind === "many-to-many" ? throughTable(run.models, field) : null;
  // From Django 5.1, count() and exists() on a many-to-many relation ask its join table alone.
  const joinTableAlone = (trigger === "count" || trigger === "exists") && through !== null && table === through;
  if (table !== target.table && table !== referenced && !joinTableAlone) return false;
  const keys = keysOf(query, evidence);
  if (through !== null) {
    const toItself = isA(row.model, target) && keys.some(({ name }) => /^(?:from|to)_/.test(name));
    return keys.some((key) => key.table === through && (!toItself || key.name.startsWith(reverse ? "to_" : "from_")));
  }
  return !reverse || keys.some(({ name }) => name === field.column);
}

function keysOf({ template }: Query, { catalog }: Evidence): ColumnName[] {
  return (template?.values.slice(0, 50) ?? []).flatMap((value) => slotOf(value, catalog).column ?? []);
}

/** How well the way to an access agrees with the recorded frames; -1 when it cannot be that stack. */
function stackScore(
  { sites, mention }: Access,
  frames: LocalFrame[],
  via: OrmCall["via"],
  reader: SourceReader,
): number {
  const within = ({ frame, file }: LocalFrame, site: Site, [first, last]: [number, number]): boolean =>
    site.file === file && first <= reader.lineNow(frame) && reader.lineNow(frame) <= last;
  // An awaited query has no frame of its caller to agree with.
  if (via === "async") return mention ? -1 : 0;
  const own = frames.filter(({ frame }) => !frame.passThrough);
  const contradicted = own.some((local) => {
    const sameFunction = sites.filter((site) => site.file === local.file && site.function === local.frame.function);
    return sameFunction.length > 0 && !sameFunction.some((site) => within(local, site, site.statement));
  });
  const [culprit] = own;
  const last = sites.at(-1);
  const onCulprit = culprit !== undefined && last !== undefined && within(culprit, last, last.statement);
  // A generator's body runs under whoever consumes it, so only the innermost frame has to agree.
  if (mention ? mention.by !== via || contradicted || (culprit && !onCulprit) : !onCulprit) return -1;
  const agreeing = sites.filter((site) => frames.some((local) => within(local, site, site.statement))).length;
  const exact = !mention && culprit && last && within(culprit, last, last.part);
  return (contradicted ? 0 : 1000) + agreeing * 2 + Number(Boolean(exact));
}
