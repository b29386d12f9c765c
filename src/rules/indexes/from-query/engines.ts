import type { Engine } from "../../../database/store/store.ts";

/** What an index can do on an engine whose plans leave the conditions out. */
export interface Indexing {
  /** The collation of an index that serves `iexact` and `startswith`; null where a plain one does. */
  likeCollation: "nocase" | null;
  /** Whether Django can declare an index on an expression, on every server of this engine. */
  expressions: boolean;
  /** The declared types that an index cannot hold whole. */
  unindexable: RegExp;
  /** What finds text in the middle of a value. */
  search: string;
}

export const INDEXING: Partial<Record<Engine, Indexing>> = {
  sqlite: { likeCollation: "nocase", expressions: true, unindexable: /^json/, search: "an FTS5 table" },
  mysql: { likeCollation: null, expressions: false, unindexable: /text|blob|json/, search: "a FULLTEXT index" },
};
