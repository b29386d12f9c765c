import { groupBy } from "../../common/collections.ts";
import { formOf } from "../../database/dialect/value-forms.ts";
import type { Engine } from "../../database/engines/engine.ts";
import type { Catalog } from "../../database/store/catalog.ts";
import type { QueryRecord } from "../../database/store/records.ts";
import { mentionedTables } from "./columns.ts";
import { type Reading, readQuery } from "./reading.ts";
import { judgeAssignments } from "./rebuild/assignments.ts";
import { isMalformed, isUnbalanced } from "./rebuild/doubts.ts";
import { TypeReader } from "./rebuild/expected-type.ts";
import { rebuild } from "./rebuild/rebuild.ts";
import { draftReader, type Query, readOne, type Series, templateKey, toSeries, withTemplate } from "./series.ts";
import { matchLoosely } from "./template.ts";
import { neighbour } from "./tree.ts";

/** Where the evidence beyond the query texts comes from. It is asked for as little as will do. */
export interface EvidenceSource {
  readonly engine: Engine;
  plans(queryIds: number[]): Promise<Map<number, string>>;
  catalog(tables: string[]): Promise<Catalog>;
}

export interface Normalised {
  queries: Query[];
  series: Series[];
  catalog: Catalog;
  /** Holds at least the plan of each series' first query, where Silk stored one. */
  plans: Map<number, string>;
}

/** Past these, a stack is a generic helper rather than one template with awkward values. */
const MAX_HOSTS = 20;
const MAX_HOST_VALUES = 200;

/** Recovers the template and the values of each query of a request: from its text, then its plan, then its siblings. */
export function normalise(records: QueryRecord[], source: EvidenceSource): Promise<Normalised> {
  return settle(records.map(draftReader(source.engine.dialect)), source);
}

/** The same, for queries that `draftReader` has read already. */
export async function settle(drafts: Query[], source: EvidenceSource): Promise<Normalised> {
  const { dialect } = source.engine;
  const draftSeries = toSeries(drafts);
  const tables = new Set(draftSeries.flatMap(({ first }) => mentionedTables(first.text)));
  const [plans, catalog] = await Promise.all([
    source.plans(draftSeries.map(({ first }) => first.id)),
    source.catalog([...tables]),
  ]);

  const misread = draftSeries
    .filter(({ first }) => !dialect.planShows && planDisagrees(first, plans.get(first.id)))
    .flatMap((series) => series.queries);
  const unfetched = misread.map(({ id }) => id).filter((id) => !plans.has(id));
  for (const [id, plan] of await source.plans(unfetched)) plans.set(id, plan);
  const known = new Map(
    draftSeries.flatMap(({ first: { template } }) => (template ? [[templateKey(template), template] as const] : [])),
  );
  const reread = replace(
    drafts,
    misread.map((query) => readOne(query, plans.get(query.id) ?? null, known, dialect)),
  );
  const rereadSeries = reread === drafts ? draftSeries : toSeries(reread);

  const adopted = [...groupBy(rereadSeries, ({ stack }) => stack).values()].flatMap((siblings) =>
    adopt(siblings, plans, catalog),
  );
  const queries = replace(reread, adopted);
  return { queries, series: queries === reread ? rereadSeries : toSeries(queries), catalog, plans };
}

function planDisagrees(query: Query, plan: string | undefined): boolean {
  // A plan can only move the end of a quoted value.
  if (!plan?.includes("'")) return false;
  const guided = readQuery(query.text, plan);
  return guided !== null && (!query.template || templateKey(guided) !== templateKey(query.template));
}

/** Moves doubtful queries to the template of a sibling whose reading is plain: what set them apart was inside a value. */
function adopt(siblings: Series[], plans: Map<number, string>, catalog: Catalog): Query[] {
  if (siblings.length < 2) return [];
  const hosts = siblings
    .flatMap(({ queries }) => queries.slice(0, MAX_HOSTS).find(isPlain)?.template ?? [])
    .filter((template) => template.values.length <= MAX_HOST_VALUES)
    .sort((a, b) => sqlLength(a) - sqlLength(b))
    .slice(0, MAX_HOSTS)
    .map((template) => ({ template, takesText: textSlots(template, catalog) }))
    .filter(({ takesText }) => takesText.includes(true));
  return siblings.flatMap(({ first, queries }) => {
    const ownSql =
      first.template && queries.slice(0, MAX_HOSTS).some(isPlain)
        ? sqlLength(first.template)
        : Number.POSITIVE_INFINITY;
    const host = hosts.find(
      ({ template, takesText }) =>
        template.shape !== first.shape && sqlLength(template) < ownSql && matchLoosely(first.text, template, takesText),
    );
    if (!host || standsAlone(first, plans.get(first.id) ?? null, catalog, host.template)) return [];
    return queries.flatMap((query) => {
      const values = matchLoosely(query.text, host.template, host.takesText);
      return values ? [withTemplate(query, host.template, values)] : [];
    });
  });
}

function isPlain({ template, values }: Query): boolean {
  return (
    template !== null &&
    !values.some(
      (value) => !template.dialect.fits(value, "path") && /\.["`]|["`] = |^[A-Z_]+\(|\) [A-Z|]/.test(value),
    ) &&
    !(template.dialect.planShows && mayHaveSwallowed(template, values)) &&
    !template.nodes.some(isMalformed)
  );
}

/** After a bracket that never closes or a second ORDER BY, SQL may have been read as text. Only a plan would show it. */
function mayHaveSwallowed({ values: slots }: Reading, values: string[]): boolean {
  return values.some(isUnbalanced) || slots.some((slot) => neighbour(slot, -1)?.text === "ORDER BY");
}

/** Whether the plan bears out a query's own reading. It cannot where it shows no values, except for which columns are set. */
function standsAlone(query: Query, plan: string | null, catalog: Catalog, host: Reading): boolean {
  const reading = plan === null || host.dialect.planShows ? null : readQuery(query.text, plan);
  if (!reading || rebuild(reading, { catalog, varying: new Set() }).sql === null) return false;
  const unshown = ({ nodes }: Reading): string =>
    nodes
      .filter(({ clause }) => clause === "SELECT" || clause === "SET")
      .map(({ kind, text }) => (kind === "value" ? "?" : text))
      .join(" ");
  return (
    unshown(reading) === unshown(host) ||
    (judgeAssignments(reading.root, catalog, plan) === "proven" && isAllConstants(reading))
  );
}

function isAllConstants({ nodes }: Reading): boolean {
  return nodes.every(
    (node) =>
      node.clause !== "SET" ||
      (node.kind !== "open" && node.kind !== "cast" && (node.kind === "value" || !node.text.includes("."))),
  );
}

function sqlLength({ pieces }: Reading): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

function textSlots({ values }: Reading, catalog: Catalog): boolean[] {
  const types = new TypeReader(catalog);
  return values.map((value) => (types.expectedAt(value) ?? (formOf(value.text) === "text" ? "text" : null)) === "text");
}

function replace(queries: Query[], replacements: Query[]): Query[] {
  if (replacements.length === 0) return queries;
  const byId = new Map(replacements.map((query) => [query.id, query]));
  return queries.map((query) => byId.get(query.id) ?? query);
}
