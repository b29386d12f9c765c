/** The kinds of condition that an index can serve. `prefix` is LIKE 'x%', and `pattern` any other LIKE. */
export type Test = "equal" | "range" | "prefix" | "pattern" | "contains";

export interface IndexKey {
  /** A column or an expression, as the server prints it. */
  definition: string;
  descending: boolean;
  serves: Test[];
}

export interface Index {
  name: string;
  keys: IndexKey[];
  /** True for a B-tree: it yields rows in order, and a key is of use only after those before it. */
  ordered: boolean;
  /** The condition of a partial index, as the server prints it. */
  predicate: string | null;
  valid: boolean;
  /** Whether it enforces a constraint, and so is needed even if no query reads it. */
  enforces: boolean;
  /** Since the statistics were last reset; null where they are not kept. */
  scans: number | null;
}

export interface ColumnStatistics {
  distinct: number | null;
  nullShare: number;
  /** The average over all rows. For values that are stored compressed, a lower bound. */
  bytes: number;
}

/** What advice on a table rests on, as of now. Dearer to read than the catalog, so read only for a cause. */
export interface Tuning {
  indexes: Index[];
  /** Empty for a table that was never analysed, or that the role may not read. */
  statistics: ReadonlyMap<string, ColumnStatistics>;
}

/** What a query does to a column before it compares it. */
export type Transform =
  | { kind: "upper" | "lower" }
  | { kind: "date"; zone: string }
  | { kind: "cast"; type: "text" | "varchar"; length: number | null }
  | { kind: "json-key"; key: string };

export interface IndexDefinition {
  table: string;
  /** As the database names them, in index order. */
  columns: string[];
  /** Those of `columns` that are indexed in descending order. */
  descending: string[];
  /** `prefix` serves LIKE 'x%', `trigram` any LIKE, and `contains` the @> of JSON and arrays. */
  method: "btree" | "prefix" | "trigram" | "contains";
  /** Only on an index of one column, like every method but `btree`. */
  transform: Transform | null;
}
