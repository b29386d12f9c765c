import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { query } from "../support/recording.js";

export const stored = (name) => join(import.meta.dirname, "stored", name);

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "silk-inspect-check-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function scratchFile(content) {
  const file = join(scratchFolder(), "file");
  writeFileSync(file, content);
  return file;
}

export const queriesOf = (path) => `request_id IN (SELECT id FROM silk_request WHERE path = '${path}')`;

/** Records the requests to `path` again, with the assignments `changes` made to the copies. */
export function repeatRequest(database, path, changes = "path = path") {
  return query(
    database,
    `CREATE TEMP TABLE r AS SELECT * FROM silk_request WHERE path = '${path}';
     CREATE TEMP TABLE q AS SELECT * FROM silk_sqlquery WHERE ${queriesOf(path)};
     UPDATE r SET id = md5(id)::uuid, ${changes};
     UPDATE q SET id = id + (SELECT max(id) FROM silk_sqlquery), request_id = md5(request_id)::uuid;
     INSERT INTO silk_request SELECT * FROM r;
     INSERT INTO silk_sqlquery SELECT * FROM q`,
  );
}
