import type { Row } from "../../../store/session.ts";
import type { ColumnStatistics, Index, Test, Tuning } from "../../../store/tuning.ts";

interface KeyRow {
  definition: string;
  descending: boolean;
  class: string;
  bytewise: boolean | null;
}

interface IndexRow extends Omit<Index, "keys" | "ordered"> {
  method: string;
  keys: KeyRow[];
}

interface StatisticsRow {
  name: string;
  /** Negative for a share of the rows, and 0 when unknown. */
  distinct: number;
  nullShare: number;
  width: number;
  unsampled: boolean;
}

/** ANALYZE keeps no sample of a value longer than this. */
const WIDEST_SAMPLED = 1024;
/** A value stored out of line counts only as its pointer of 18 bytes; a few short values may raise the average. */
const POINTER_WIDTHS = { from: 18, to: 64 };

export function toTuning(row: Row): Tuning {
  const indexes: IndexRow[] = JSON.parse(row.indexes ?? "[]");
  const columns: StatisticsRow[] = JSON.parse(row.statistics ?? "[]");
  const rows = Math.max(1, Number(row.row_count));
  const outOfLine = columns.filter(
    (column) => isOversized(column, rows) && column.width >= POINTER_WIDTHS.from && column.width <= POINTER_WIDTHS.to,
  );
  const toastShare = Number(row.toast_bytes) / rows / outOfLine.length;
  const statistics = columns.map((column): [string, ColumnStatistics] => {
    const { name, distinct, nullShare, width } = column;
    const inline = Math.max(width, isOversized(column, rows) ? WIDEST_SAMPLED : 0) * (1 - nullShare);
    const bytes = Math.max(inline, outOfLine.includes(column) ? toastShare : 0);
    return [name, { distinct: distinct < 0 ? -distinct * rows : distinct || null, nullShare, bytes }];
  });
  return { indexes: indexes.map(toIndex), statistics: new Map(statistics) };
}

/** Any two sampled values give a histogram or a list of common values, so with neither they were all too long. */
function isOversized({ unsampled, distinct, nullShare, width }: StatisticsRow, rows: number): boolean {
  return unsampled && distinct < 0 && width >= POINTER_WIDTHS.from && rows * (1 - nullShare) >= 10;
}

function toIndex({ method, keys, ...rest }: IndexRow): Index {
  return {
    ...rest,
    ordered: method === "btree",
    keys: keys.map((key) => ({ definition: key.definition, descending: key.descending, serves: served(method, key) })),
  };
}

function served(method: string, key: KeyRow): Test[] {
  if (key.class.endsWith("_trgm_ops")) return ["prefix", "pattern"];
  if (key.class.endsWith("_pattern_ops")) return method === "btree" ? ["equal", "prefix"] : ["equal"];
  if (method === "btree") return key.bytewise ? ["equal", "range", "prefix"] : ["equal", "range"];
  if (method === "brin") return ["range"];
  return method === "hash" ? ["equal"] : ["contains"];
}
