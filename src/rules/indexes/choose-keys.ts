import type { IndexDefinition, Tuning } from "../../database/store/tuning.ts";
import type { Condition } from "../../evidence/plan/conditions.ts";
import type { TopRows } from "../../evidence/plan/scan-purpose.ts";
import { isOneValue } from "./existing.ts";
import { averageShare, combinedShare, MAX_KEPT_SHARE } from "./selectivity.ts";

export interface Choice {
  definition: IndexDefinition;
  /** The conditions that it serves, that of its first key first. */
  used: Condition[];
  /** Whether it also yields the rows in the order that the LIMIT wants. */
  sorted: boolean;
}

const MAX_EQUALITIES = 3;
const MAX_SORT_KEYS = 3;
/** Once equalities leave this few rows, another key costs more than it saves. */
const FEW_ROWS = 50;
const MAX_AVERAGE_BYTES = 500;
const METHODS = { equal: "btree", range: "btree", prefix: "prefix", pattern: "trigram", contains: "contains" } as const;

/** The indexes that could serve the conditions, the simplest first. */
export function choices(
  table: string,
  rows: number,
  conditions: Condition[],
  top: TopRows | null,
  tuning: Tuning,
): Choice[] {
  const plain = conditions.filter(({ key, test }) => key.transform === null && METHODS[test] === "btree");
  const equalities = leadingEqualities(plain, rows, tuning);
  const orders = top && equalities.every(isOneValue) ? [top.keys.slice(0, MAX_SORT_KEYS), []] : [[]];
  const composites = orders.flatMap((order) => composite(table, equalities, plain, order) ?? []);
  const special = conditions.flatMap((condition): Choice[] => {
    const { column, transform, id } = condition.key;
    if (plain.includes(condition) || transform === "other") return [];
    const definition = { table, columns: [column], descending: [], method: METHODS[condition.test], transform };
    return [{ definition, used: conditions.filter(({ key }) => key.id === id), sorted: false }];
  });
  const fits = ({ definition: { method, columns, transform } }: Choice): boolean =>
    !["btree", "prefix"].includes(method) ||
    transform?.kind === "json-key" ||
    columns.every((column) => !isTooWide(column, tuning));
  return [...composites, ...special].filter(fits);
}

/** A B-tree refuses an entry of over about 2,700 bytes, and with it the row. */
export function isTooWide(column: string, { statistics }: Tuning): boolean {
  return (statistics.get(column)?.bytes ?? 0) > MAX_AVERAGE_BYTES;
}

function leadingEqualities(plain: Condition[], rows: number, tuning: Tuning): Condition[] {
  const chosen: Condition[] = [];
  const narrowestFirst = plain
    .filter((condition) => condition.test === "equal" && !keepsMostRows(condition, tuning))
    .sort((a, b) => (averageShare(a, tuning) ?? 1) - (averageShare(b, tuning) ?? 1));
  for (const condition of narrowestFirst) {
    if (chosen.length === MAX_EQUALITIES || (chosen.length > 0 && rows * combinedShare(chosen, tuning) <= FEW_ROWS))
      break;
    if (!chosen.some(({ key }) => key.id === condition.key.id)) chosen.push(condition);
  }
  return chosen;
}

/** As the `deleted_at IS NULL` of a soft-delete manager does. */
function keepsMostRows(condition: Condition, tuning: Tuning): boolean {
  return condition.isNull && (averageShare(condition, tuning) ?? 1) > MAX_KEPT_SHARE;
}

/** Equalities, then the order or else one range: a B-tree narrows by nothing that follows either. */
function composite(table: string, equalities: Condition[], plain: Condition[], order: TopRows["keys"]): Choice | null {
  const leading = equalities.map(({ key }) => key.column);
  const ranges = plain.filter(({ key, test }) => test === "range" && !leading.includes(key.column));
  const tail = order.filter(({ column }) => !leading.includes(column));
  const next = tail.length > 0 ? tail.map(({ column }) => column) : ranges.slice(0, 1).map(({ key }) => key.column);
  const columns = [...leading, ...next];
  if (columns.length === 0) return null;
  const descending = tail.filter((key) => key.descending).map(({ column }) => column);
  return {
    definition: { table, columns, descending, method: "btree", transform: null },
    used: [...equalities, ...ranges.filter(({ key }) => key.column === next[0])],
    sorted: tail.length > 0,
  };
}
