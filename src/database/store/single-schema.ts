import type { SilkLocation } from "./driver.ts";
import type { Row } from "./session.ts";

/** For an engine whose databases have no schemas inside. `columns` has a row for each column of a silk_* table. */
export function singleSchema(
  name: string,
  columns: Row[],
  wanted: string | undefined,
): Pick<SilkLocation, "searchPath" | "schemaExists" | "schemas"> {
  const tables = [...new Set(columns.map((row) => row.table_name ?? ""))].map((table) => ({
    name: table,
    readable: true,
    columns: columns.filter((row) => row.table_name === table).map((row) => row.column_name ?? ""),
  }));
  const hasSilk = tables.some((table) => table.name === "silk_request");
  return {
    searchPath: [name],
    schemaExists: wanted === name,
    schemas: hasSilk ? [{ name, usable: true, tables }] : [],
  };
}
