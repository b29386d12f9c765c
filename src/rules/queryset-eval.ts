import { groupBy, sumBy } from "../common/collections.ts";
import { roundMs } from "../common/wording.ts";
import type { Evidence } from "../evidence/evidence.ts";
import { mainTable, verbOf } from "../evidence/sql/outline.ts";
import type { Query } from "../evidence/sql/series.ts";
import { advise, type EvidenceLine, type Finding, severityOf } from "./finding.ts";
import { frameEvidence } from "./quotes.ts";
import { staysTheSame } from "./unchanged.ts";

/** A series this long is a loop's, or batches. */
const MAX_REPEATS = 2;

/** Below this, a repeat is mentioned only if a small edit of the project ends it. */
const MIN_SAVED_MS = 5;

const USES = { iterate: "fetched", count: "counted", exists: "tested with exists()" };
type Use = keyof typeof USES;

/** One function fetches the same rows twice, or fetches them all and also asks how many there are. */
export function querysetEval(evidence: Evidence, earlier: Finding[]): Finding[] {
  const candidates = evidence.series
    .filter(({ first, queries }) => queries.length <= MAX_REPEATS && isWrittenOut(first, evidence))
    .flatMap(({ queries }) => queries)
    .sort((a, b) => a.id - b.id);
  const useOf = (query: Query): Use => evidence.originOf(query).call.trigger as Use;
  const groups = groupBy(candidates, (query) => `${callerOf(query, evidence)}\n${rowsOf(query, useOf(query))}`);
  return [...groups.values()].flatMap((group) => {
    const fetch = group.find((query) => useOf(query) === "iterate");
    // Other columns or another order make another queryset.
    const same = group.filter((query) =>
      useOf(query) === "iterate" ? query.text === fetch?.text : fetch || query.text === group[0]?.text,
    );
    const [first, last] = [same[0], same.at(-1)];
    if (!first || !last || first === last || !staysTheSame(first, last, evidence)) return [];
    if (earlier.some(({ queryIds }) => queryIds.includes(first.id))) return [];
    const finding = toFinding(same, fetch ?? first, same.map(useOf), evidence);
    return finding.savedMs >= MIN_SAVED_MS || isLocalEdit(same, evidence) ? [finding] : [];
  });
}

/** The app's own evaluation, not a paginator's or the admin's, which count apart from fetching on purpose. */
function isWrittenOut(query: Query, evidence: Evidence): boolean {
  const { culprit, call, frames } = evidence.originOf(query);
  if (verbOf(query) !== "SELECT" || !query.template || !(call.trigger in USES) || call.debugPage) return false;
  const direct = culprit !== null && frames.indexOf(culprit) === call.entry + 1;
  const byTemplate = call.via === "template" && /^django\/template\//.test(frames[call.entry + 1]?.module ?? "");
  return (direct || byTemplate) && !frames.some(({ module }) => module.startsWith("django/contrib/admin/"));
}

/** Not one line that is called twice, which takes a cache, and not an installed package. */
function isLocalEdit(queries: Query[], evidence: Evidence): boolean {
  const origins = queries.map((query) => evidence.originOf(query));
  const uses = new Set(origins.map(({ culprit, call }) => `${culprit?.line} ${call.trigger}`));
  const inTemplate = origins.every(({ call }) => call.via === "template");
  return origins.every(({ culprit }) => culprit?.kind === "project") && (uses.size > 1 || inTemplate);
}

function callerOf(query: Query, evidence: Evidence): string {
  const { culprit } = evidence.originOf(query);
  return culprit ? `${culprit.file} ${culprit.function}` : "";
}

/** The statement from FROM on, without what does not change its rows. A slice keeps its LIMIT, and so matches no count. */
function rowsOf({ template, text, values }: Query, use: Use): string {
  const parts = template?.root.children ?? [];
  const from = parts.find(({ clause }) => clause === "FROM");
  const sliced = use === "iterate" && parts.some(({ clause }) => clause === "LIMIT" || clause === "OFFSET");
  if (!template || !from || sliced || text.startsWith("SELECT DISTINCT")) return text;
  const end = parts.find(({ clause }) => clause === "ORDER BY" || clause === "LIMIT")?.start ?? template.text.length;
  const own = values.filter((_, at) => {
    const start = template.values[at]?.start ?? 0;
    return start >= from.start && start < end;
  });
  let rows = "";
  let at = from.start;
  for (const value of template.values.filter(({ start }) => start >= from.start && start < end)) {
    rows += template.text.slice(at, value.start);
    at = value.end;
  }
  return [(rows + template.text.slice(at, end)).trim(), ...own].join("\0");
}

function toFinding(queries: Query[], kept: Query, uses: Use[], evidence: Evidence): Finding {
  const spare = queries.filter((query) => query !== kept);
  const savedMs = sumBy(spare, ({ ms }) => ms);
  const kinds = [...new Set(uses)].map((use) => USES[use]);
  const what = kinds.length === 1 ? `${kinds[0]} ${queries.length} times` : kinds.join(", then ");
  const located = queries[1] as Query;
  const where = (query: Query, at: number): EvidenceLine => {
    const { place } = evidence.originOf(query);
    const line = place ? ` at ${place.file}:${place.line}` : " in a template";
    return { kind: "queries", text: `query ${query.id}, ${USES[uses[at] as Use]}${line}` };
  };
  return {
    rule: "queryset-eval",
    severity: severityOf(savedMs, spare.length),
    message: `Queryset evaluated again: the same rows of ${mainTable(kept) ?? "a table"} are ${what}`,
    count: queries.length,
    totalMs: roundMs(sumBy(queries, ({ ms }) => ms)),
    savedMs: roundMs(savedMs),
    sql: evidence.shapeOf(kept),
    queryIds: queries.map(({ id }) => id),
    location: evidence.originOf(located).place,
    evidence: [...queries.slice(0, 4).map(where), frameEvidence(evidence, located)],
    fix: advise(
      "cache",
      kinds.length > 1
        ? "Fetch the rows once with list(), and take len() or the truth of that list."
        : "Evaluate it once and keep the result: all(), filter() and a slice each make a queryset with an empty cache.",
      { effect: `${queries.length} queries become 1` },
    ),
  };
}
