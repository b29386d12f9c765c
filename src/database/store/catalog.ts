/** How a column's values are printed and quoted. */
export type Family =
  | "text"
  | "integer"
  | "decimal"
  | "boolean"
  | "uuid"
  | "timestamp"
  | "date"
  | "time"
  | "interval"
  | "address"
  | "json"
  | "list"
  | "range"
  | "binary"
  | "other";

export interface Column {
  name: string;
  family: Family;
  nullable: boolean;
  primary: boolean;
  unique: boolean;
  generated: boolean;
  /** The table that it is a foreign key to. */
  references: string | null;
  /** The width that the planner assumes for a constant of this type. */
  plannedWidth: number | null;
  /** Its type as declared, on the engines where Django keeps several kinds of field in one family. */
  declared?: string;
}

export interface Table {
  name: string;
  /** From the server's statistics, as of now; null when it has none. */
  rows: number | null;
  /** False for a view or a foreign table, where reading can run code. */
  stored: boolean;
  columns: Column[];
}

/** The app's tables by name. A table is absent when Silk has a database of its own, or when it was dropped. */
export type Catalog = ReadonlyMap<string, Table>;

export function findColumn(catalog: Catalog, table: string | null, name: string): Column | null {
  return catalog.get(table ?? "")?.columns.find((column) => column.name === name) ?? null;
}

const FAMILIES: [Family, RegExp][] = [
  ["list", /\]$/],
  ["text", /^(?:text|varchar|character|char|bpchar|name|citext|regconfig)\b/],
  ["integer", /^(?:smallint|integer|bigint|int[248]?)$/],
  ["decimal", /^(?:numeric|decimal|real|double precision|float[48]?)\b/],
  ["boolean", /^bool(?:ean)?$/],
  ["uuid", /^uuid$/],
  ["timestamp", /^timestamp/],
  ["date", /^date$/],
  ["time", /^time(?:tz)?\b/],
  ["interval", /^interval\b/],
  ["address", /^inet$/],
  ["json", /^jsonb?$/],
  ["range", /^(?:int[48]|num|ts|tstz|date)range$/],
  ["binary", /^bytea$/],
];

export function familyOfType(type: string): Family {
  const name = type.toLowerCase().replace(/^\w+\./, "");
  return FAMILIES.find(([, pattern]) => pattern.test(name))?.[0] ?? "other";
}
