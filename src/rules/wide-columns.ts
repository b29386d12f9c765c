export interface WideColumns {
  table: string;
  /** As the database names them, widest first. */
  columns: string[];
  /** What goes before a field in a lookup, by the foreign keys: "" or such as "article__". Null when unclear. */
  path: string | null;
}
