import checksSql from "../../../../../queries/mysql/checks.sql";
import columnsSql from "../../../../../queries/mysql/columns.sql";
import indexesSql from "../../../../../queries/mysql/indexes.sql";
import sampleColumnSql from "../../../../../queries/mysql/sample-column.sql";
import serverSql from "../../../../../queries/mysql/server.sql";
import tableSql from "../../../../../queries/mysql/table.sql";
import type { Table } from "../../../store/catalog.ts";
import { toColumn } from "../../../store/declared-columns.ts";
import { perTable } from "../../../store/per-table.ts";
import { readerOf } from "../../../store/reader.ts";
import { toNumber } from "../../../store/rows.ts";
import { SAMPLE_ROWS, sampledStatistics, withNames } from "../../../store/sample.ts";
import { type Row, ServerError, type Session } from "../../../store/session.ts";
import type { AppDatabase } from "../../../store/store.ts";
import type { Tuning } from "../../../store/tuning.ts";
import { toIndexes } from "./index-rows.ts";

/** As Django spells them, so that a live plan has the form of a stored one. */
const PREFIXES = {
  mariadb: { plan: "EXPLAIN", analyze: "ANALYZE" },
  mysql: { plan: "EXPLAIN FORMAT=TREE", analyze: "EXPLAIN ANALYZE" },
};

export function openApp(session: Session): AppDatabase {
  const { read, attempt } = readerOf(session);

  const catalog = perTable(async (name): Promise<Table | null> => {
    const [table] = await read(tableSql, [name]);
    if (!table) return null;
    // Fails on MySQL, which has a type for JSON and so needs no check to tell it by.
    const checks = await attempt(checksSql, [name]);
    const clauses = checks instanceof ServerError ? "" : checks.map((row) => row.clause).join();
    const columns = (await read(columnsSql, [name])).map((row) => toColumn(row, clauses));
    return { name, rows: toNumber(table.row_count), stored: table.is_stored === "1", columns };
  });

  const tuning = perTable(async (name): Promise<Tuning | null> => {
    const table = (await catalog([name])).get(name);
    const keys = table?.stored ? await attempt(indexesSql, [name]) : null;
    if (!table || !keys || keys instanceof ServerError) return null;
    const statistics = await sampledStatistics(table, (column) =>
      attempt(withNames(sampleColumnSql.replace("{rows}", String(SAMPLE_ROWS)), "`", { table: name, column })),
    );
    return { indexes: toIndexes(keys), statistics };
  });

  return {
    catalog,
    tuning,
    async explain(statement, analyze) {
      const [server] = await read(serverSql);
      const prefix = PREFIXES[server?.is_mariadb === "1" ? "mariadb" : "mysql"][analyze ? "analyze" : "plan"];
      const outcome = await attempt(`${prefix} ${statement}`);
      if (outcome instanceof ServerError) return { plan: null, failure: outcome.message };
      return { plan: outcome.map(asPythonPrints).join("\n"), failure: null };
    },
    explainWithIndex: async () => null,
  };
}

function asPythonPrints(row: Row): string {
  const printed = Object.entries(row).map(([column, value]) => {
    if (value === null) return "None";
    return column.endsWith("filtered") ? Number(value).toFixed(2).replace(/0$/, "") : value;
  });
  return printed.join(" ");
}
