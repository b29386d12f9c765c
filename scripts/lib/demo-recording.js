// What --demo reads: a few requests of the fixture app's SQLite recording, and the source that served them.
import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { appDirectory } from "./paths.js";
import { loadSqliteRecording, withSqlite } from "./sqlite.js";

const SOURCE = ["manage.py", "potluck", "recipes"];
const PATHS = [
  "/admin/recipes/cookbook/",
  "/api/cookbooks/",
  "/api/fixed/cookbooks/",
  "/api/recipes/1/",
  "/banquet/profiled/",
  "/cookbooks/editors/",
  "/cookbooks/shelf/",
  "/cookbooks/sizes/",
  "/fixed/cookbooks/editors/",
  "/health/",
  "/ingredients/restock/",
  "/recipes/tags/",
];

export function writeDemo(folder) {
  const filter = (path) => !["__pycache__", "management", "sample_data.py"].includes(basename(path));
  for (const name of SOURCE) cpSync(join(appDirectory, name), join(folder, name), { recursive: true, filter });

  const file = join(folder, "db.sqlite3");
  loadSqliteRecording(file);
  withSqlite(file, (database) => {
    const unused = database
      .prepare(
        "SELECT name FROM sqlite_master WHERE type = 'table' AND (name GLOB 'traffic_*' OR name GLOB 'gallery_*')",
      )
      .all();
    const orphans = ["silk_response", "silk_sqlquery", "silk_profile"].map(
      (table) => `DELETE FROM ${table} WHERE request_id NOT IN (SELECT id FROM silk_request);`,
    );
    database.exec(`PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF; BEGIN;
      ${unused.map(({ name }) => `DROP TABLE ${name};`).join("")}
      DELETE FROM silk_request WHERE path NOT IN (${PATHS.map((path) => `'${path}'`).join()});
      ${orphans.join("")}
      DELETE FROM silk_profile_queries WHERE profile_id NOT IN (SELECT id FROM silk_profile);
      COMMIT; VACUUM;`);
  });
}
