// Index advice where the plan names only the scanned table: the conditions come from the query, and how many rows
// they keep is seldom known.

import { percent } from "../../../common/wording.ts";
import type { Indexing } from "../../../database/engines/engine.ts";
import type { Table } from "../../../database/store/catalog.ts";
import type { Index, Tuning } from "../../../database/store/tuning.ts";
import type { Condition } from "../../../evidence/plan/conditions.ts";
import type { TableRead } from "../../../evidence/sql/structure.ts";
import type { IndexAdvice } from "../advice.ts";
import { spell } from "../existing.ts";
import type { Verdict } from "../judge-scan.ts";
import { averageShare, MAX_KEPT_SHARE } from "../selectivity.ts";
import { blockedIndex, columnIn, fittingIndex, holderOf } from "./existing.ts";

export interface Scanned {
  table: Table;
  access: TableRead;
  conditions: Condition[];
  /** The share of the table that LIMIT and OFFSET reach; null with no LIMIT. */
  limitShare: number | null;
  tuning: Tuning;
  indexing: Indexing;
}

const MAX_KEYS = 3;

export function judgeTableRead(scan: Scanned): Verdict {
  const advice = plainIndex(scan) ?? specialIndex(scan);
  if (!advice) return blockedIndex(scan) ?? { advice: null, reason: reasonAgainst(scan) };
  const fitting = fittingIndex(advice, scan);
  if (fitting) {
    const reason = `${fitting.name} fits already, so it was added since this plan or the scan was judged cheaper`;
    return { advice: null, reason, settledBy: { plan: "live", how: "shows which" } };
  }
  const holder = holderOf(advice.columns[0] ?? "", scan.tuning);
  return { advice, unusable: holder ? whyUnusable(holder, advice) : null, replaces: null };
}

/** Equalities, the narrowest first, then the order or else one range. */
function plainIndex(scan: Scanned): IndexAdvice | null {
  const { table, access, limitShare, tuning, indexing } = scan;
  const fits = (column: string): boolean => isIndexable(column, scan);
  const plain = scan.conditions.filter(({ key }) => key.transform === null && fits(key.column));
  const equalities = plain
    .filter((one) => one.test === "equal" && narrows(one, scan))
    .sort((a, b) => (averageShare(a, tuning) ?? 1) - (averageShare(b, tuning) ?? 1));
  const leading = [...new Set(equalities.map(({ key }) => key.column))].slice(0, MAX_KEYS);
  const prefix = plain.find((one) => one.test === "prefix" && indexing.likeCollation === null && narrows(one, scan));
  const isTop = limitShare !== null && limitShare <= MAX_KEPT_SHARE && access.order.every(({ column }) => fits(column));
  // With no equality before them, the sort keys help only if no strict filter makes the LIMIT slow to fill.
  const onlyRanges = plain.filter(({ test }) => test === "range").length === access.predicates.length;
  const ordered = isTop && (leading.length > 0 ? equalities.every(({ values }) => values === 1) : onlyRanges);
  const order = ordered ? access.order.filter(({ column }) => !leading.includes(column)).slice(0, MAX_KEYS) : [];
  const range = prefix ?? (leading.length > 0 ? plain.find(({ test }) => test === "range") : undefined);
  const tail = order.length > 0 ? order.map(({ column }) => column) : range ? [range.key.column] : [];
  const columns = [...new Set([...leading, ...tail])];
  const descending = order.filter((key) => key.descending).map(({ column }) => column);
  return columns.length > 0 ? { ...btree(table, columns), descending } : null;
}

function specialIndex(scan: Scanned): IndexAdvice | null {
  const { table, indexing } = scan;
  for (const { key, test } of scan.conditions.filter((one) => narrows(one, scan))) {
    const { column, transform } = key;
    const isText = table.columns.some(({ name, family }) => name === column && family === "text");
    if (test === "prefix" && transform === null && isText && indexing.likeCollation)
      return { ...btree(table, [column]), collation: indexing.likeCollation };
    // A date is made by a function of Django's, which no other program that writes to the file has.
    if (test === "equal" && indexing.expressions && transform && transform !== "other" && transform.kind !== "date")
      return { ...btree(table, [column]), transform };
  }
  return null;
}

function btree({ name }: Table, columns: string[]): IndexAdvice {
  return { table: name, columns, descending: [], method: "btree", transform: null, invalid: null };
}

function isIndexable(column: string, { table, indexing }: Scanned): boolean {
  return table.columns.some(({ name, declared = "" }) => name === column && !indexing.unindexable.test(declared));
}

/** Without statistics, a flag and a NULL are taken to be common, and any other one value rare. */
function narrows(condition: Condition, { table, tuning }: Scanned): boolean {
  const share = averageShare({ ...condition, test: "equal" }, tuning);
  if (share !== null) return share <= MAX_KEPT_SHARE;
  const column = table.columns.find(({ name }) => name === condition.key.column);
  return !condition.isNull && column?.family !== "boolean";
}

function whyUnusable(
  { name, keys }: Index,
  { columns: [column = ""], transform, collation }: IndexAdvice,
): string | null {
  const first = columnIn(keys[0]);
  if (first !== column)
    return transform || collation ? null : `${name} starts with ${first}, and has ${column} only after it`;
  if (collation) return `${name} tells case apart, which SQLite's LIKE does not`;
  return transform ? `${name} holds ${column}, but the query compares ${spell({ column, transform })}` : null;
}

function reasonAgainst(scan: Scanned): string {
  const { access, conditions, limitShare, indexing } = scan;
  if (limitShare !== null && limitShare > MAX_KEPT_SHARE && access.order.length > 0 && access.predicates.length === 0)
    return `its LIMIT and OFFSET reach ${percent(limitShare, 1)} into the sorted rows; page by the last key seen instead`;
  if (access.predicates.length === 0) return "no condition on this table narrows the scan";
  const long = conditions.find(({ key }) => key.transform === null && !isIndexable(key.column, scan));
  if (long) return `${long.key.column} is of a type that cannot be indexed whole`;
  const computed = conditions.find(({ key }) => key.transform !== null);
  if (computed) return `it compares ${spell(computed.key)}, which only an index on that very expression could serve`;
  if (conditions.some(({ test }) => test === "pattern"))
    return `no B-tree serves a pattern that starts with a wildcard; that takes ${indexing.search}`;
  if (conditions.some(({ test }) => test === "range"))
    return "this engine's plan does not say how many rows the range keeps, and an index pays only under 5%";
  return conditions.length > 0
    ? "its conditions are likely to keep too many rows for an index to pay"
    : "its filter is of a kind that one index cannot serve, such as a negation, an OR or a very short pattern";
}
