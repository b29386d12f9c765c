import columnsSql from "../../../../../queries/sqlite/columns.sql";
import countRowsSql from "../../../../../queries/sqlite/count-rows.sql";
import indexesSql from "../../../../../queries/sqlite/indexes.sql";
import sampleColumnSql from "../../../../../queries/sqlite/sample-column.sql";
import tableSql from "../../../../../queries/sqlite/table.sql";
import type { Table } from "../../../store/catalog.ts";
import { toColumn } from "../../../store/declared-columns.ts";
import { perTable } from "../../../store/per-table.ts";
import { readerOf } from "../../../store/reader.ts";
import { toNumber } from "../../../store/rows.ts";
import { SAMPLE_ROWS, sampledStatistics, withNames } from "../../../store/sample.ts";
import { ServerError, type Session } from "../../../store/session.ts";
import type { AppDatabase } from "../../../store/store.ts";
import type { Tuning } from "../../../store/tuning.ts";
import { toIndexes } from "./index-rows.ts";

const NO_ANALYZE = "SQLite cannot measure the steps of a plan";

export function openApp(session: Session): AppDatabase {
  const { read, attempt } = readerOf(session);

  const catalog = perTable(async (name): Promise<Table | null> => {
    const [table] = await read(tableSql, [name]);
    // A view or a virtual table may need a function or a module that only Django loads.
    const columns = table && (await attempt(columnsSql, [name]));
    if (!table || !columns || columns instanceof ServerError) return null;
    const stored = table.is_stored === "1";
    const counted = stored ? await attempt(withNames(countRowsSql, '"', { table: name })) : [];
    const rows = counted instanceof ServerError ? null : toNumber(counted[0]?.row_count);
    return { name, rows, stored, columns: columns.map((row) => toColumn(row, table.definition ?? "")) };
  });

  const tuning = perTable(async (name): Promise<Tuning | null> => {
    const table = (await catalog([name])).get(name);
    const keys = table?.stored ? await attempt(indexesSql, [name]) : null;
    if (!table || !keys || keys instanceof ServerError) return null;
    const statistics = await sampledStatistics(table, (column) =>
      attempt(withNames(sampleColumnSql, '"', { table: name, column }), [SAMPLE_ROWS]),
    );
    return { indexes: toIndexes(keys, table), statistics };
  });

  return {
    catalog,
    tuning,
    async explain(statement, analyze) {
      if (analyze) return { plan: null, failure: NO_ANALYZE };
      const outcome = await attempt(`EXPLAIN QUERY PLAN ${statement}`);
      if (!(outcome instanceof ServerError))
        return { plan: outcome.map((row) => Object.values(row).join(" ")).join("\n"), failure: null };
      const hint = outcome.message.startsWith("no such function") ? ", which only Django's own connection has" : "";
      return { plan: null, failure: outcome.message + hint };
    },
    explainWithIndex: async () => null,
  };
}
