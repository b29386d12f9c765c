import type { Table } from "./catalog.ts";
import { type Row, ServerError } from "./session.ts";
import type { ColumnStatistics } from "./tuning.ts";

export const SAMPLE_ROWS = 5_000;

/** Statistics for an engine that keeps none by column. `sample` runs sample-column.sql, so no value leaves the engine. */
export async function sampledStatistics(
  { columns, rows }: Table,
  sample: (column: string) => Promise<Row[] | ServerError>,
): Promise<Map<string, ColumnStatistics>> {
  const statistics = new Map<string, ColumnStatistics>();
  for (const { name } of columns) {
    const outcome = await sample(name);
    if (outcome instanceof ServerError) break;
    const count = (field: string): number => Number(outcome[0]?.[field]);
    const [sampled, filled] = [count("sampled"), count("filled")];
    if (!sampled) break;
    const share = Math.min(1, sampled / (rows || sampled));
    // Haas and Stokes's estimate, which Postgres uses too: the values seen once stand for those not seen.
    const distinct = filled ? (filled * count("different")) / (filled - count("seen_once") * (1 - share)) : null;
    statistics.set(name, { distinct, nullShare: 1 - filled / sampled, bytes: count("bytes") / sampled });
  }
  return statistics;
}

/** Identifiers cannot be bound. These come from the engine's own catalog, and `quote` is its quotation mark. */
export function withNames(statement: string, quote: string, names: Record<string, string>): string {
  return statement.replace(
    /\{(\w+)\}/g,
    (_, key: string) => quote + (names[key] ?? "").replaceAll(quote, quote + quote) + quote,
  );
}
