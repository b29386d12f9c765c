// SQLite files for the recorder and the tests.
import Database from "libsql";
import { inserts, readDump } from "./dump.js";

/** Calls `use` with a connection to `file` that may write, and closes it afterwards. */
export function withSqlite(file, use) {
  const database = new Database(file);
  try {
    return use(database);
  } finally {
    database.close();
  }
}

/** Restores fixtures/recordings/<recordingName> into the new `file`. Like Django, it gathers no statistics. */
export function loadSqliteRecording(file, recordingName = "sqlite") {
  const script = `PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF; BEGIN; ${readDump(recordingName)} COMMIT;`;
  withSqlite(file, (database) => database.exec(script));
}

/** `scripts` maps a table's name to the SQL that fills it, which is written in place of its rows. */
export function dumpSqlite(database, scripts) {
  const rowsOf = (sql) => database.prepare(sql).raw().all();
  const defined = (type) =>
    rowsOf(`SELECT name, sql || ';' FROM sqlite_master WHERE type = '${type}' AND name NOT GLOB 'sqlite_*' ORDER BY 1`);
  const tables = defined("table").flatMap(([name, definition]) => {
    if (scripts[name]) return [definition, scripts[name]];
    const literals = rowsOf(`SELECT name FROM pragma_table_info('${name}')`).map(([column]) => `quote("${column}")`);
    return [definition, ...inserts(`"${name}"`, rowsOf(`SELECT ${literals.join(", ")} FROM "${name}"`), String)];
  });
  return `${[...tables, ...defined("index").map(([, definition]) => definition)].join("\n")}\n`;
}
