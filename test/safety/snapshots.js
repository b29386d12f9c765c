import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** Every name under a folder, with a hash of each file's bytes. */
export function folderSnapshot(folder) {
  const hash = (path) => (statSync(path).isFile() ? createHash("sha256").update(readFileSync(path)).digest("hex") : "");
  return Object.fromEntries(readdirSync(folder, { recursive: true }).map((name) => [name, hash(join(folder, name))]));
}

/** A hash of the rows of every table, the database's own catalog included, and of the sequences. */
export const POSTGRES_DUMP = `
  SELECT oid::regclass::text AS name,
         query_to_xml(format('SELECT md5(string_agg(t::text, chr(10) ORDER BY ctid)) FROM %s t', oid::regclass), true, true, '')::text AS rows
  FROM pg_class
  WHERE relkind = 'r' AND NOT relisshared
  UNION ALL SELECT sequencename, last_value::text FROM pg_sequences
  ORDER BY 1`;
