import type { Tuning } from "../../database/store/tuning.ts";
import type { Condition } from "../../evidence/plan/conditions.ts";

/** An index is advised for conditions that keep at most this share of the rows. Above it, most pages are read anyway. */
export const MAX_KEPT_SHARE = 0.05;

/** A table has many rows for each day, but seldom fewer days than this. */
const DAYS = 100;

/** The share of rows that an equality keeps for an average value; null where the column's statistics do not tell. */
export function averageShare({ key, test, values, isNull }: Condition, { statistics }: Tuning): number | null {
  const column = statistics.get(key.column);
  // A column of nothing but NULL has no distinct values.
  if (column && isNull && values === 1 && key.transform === null) return column.nullShare;
  if (!column?.distinct || test !== "equal" || key.transform === "other" || key.transform?.kind === "json-key")
    return null;
  const distinct = key.transform?.kind === "date" ? Math.min(column.distinct, DAYS) : column.distinct;
  return Math.min(1, isNull ? column.nullShare + (values - 1) / distinct : values / distinct);
}

/** Conditions whose share is unknown count as keeping every row. */
export function combinedShare(conditions: Condition[], tuning: Tuning): number {
  return conditions.reduce((share, condition) => share * (averageShare(condition, tuning) ?? 1), 1);
}
