import { printedName } from "../../../identifier.ts";
import type { Row } from "../../../store/session.ts";
import type { Index, Test } from "../../../store/tuning.ts";

const SERVED: Record<string, Test[]> = { BTREE: ["equal", "range", "prefix"], HASH: ["equal"] };

/** `rows` are those of information_schema.STATISTICS: one for each key of each index, in order. */
export function toIndexes(rows: Row[]): Index[] {
  return [...new Set(rows.map((row) => row.INDEX_NAME ?? ""))].map((name) => {
    const keys = rows.filter((row) => row.INDEX_NAME === name);
    const [first = {}] = keys;
    return {
      name,
      keys: keys.map((key) => ({
        definition: key.COLUMN_NAME ? printedName(key.COLUMN_NAME) : (key.EXPRESSION ?? "").replaceAll("`", '"'),
        descending: key.COLLATION === "D",
        serves: SERVED[key.INDEX_TYPE ?? ""] ?? [],
      })),
      ordered: first.INDEX_TYPE === "BTREE",
      predicate: null,
      valid: first.IS_VISIBLE !== "NO" && first.IGNORED !== "YES",
      enforces: first.NON_UNIQUE === "0",
      scans: null,
    };
  });
}
