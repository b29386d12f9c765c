import type { Evidence } from "../evidence/evidence.ts";
import { mentionedTables } from "../evidence/sql/columns.ts";
import { mainTable, verbOf } from "../evidence/sql/outline.ts";
import type { Query } from "../evidence/sql/series.ts";

export const MEANT_TO_DIFFER = /\b(?:RANDOM|RAND|NOW|STATEMENT_TIMESTAMP)\(| FOR (?:NO KEY )?UPDATE\b/;

/** Whether a read would, as far as the recording tells, give the same rows again at the query `until`. */
export function staysTheSame(read: Query, until: Query, { queries, request }: Evidence): boolean {
  // Silk records no INSERT, so only the method can say that there was none.
  if (!["GET", "HEAD", "OPTIONS"].includes(request.method) || MEANT_TO_DIFFER.test(read.shape)) return false;
  const tables = mentionedTables(read.shape);
  return !queries.some(
    (query) =>
      query.id > read.id &&
      query.id < until.id &&
      verbOf(query) !== "SELECT" &&
      tables.includes(mainTable(query) ?? ""),
  );
}
