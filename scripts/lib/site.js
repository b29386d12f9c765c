// The fixture app with a freshly filled database, as a recording of fixtures/scenarios.js describes it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { recordings } from "../../fixtures/scenarios.js";
import { migrateAndSeed, postgresSettings } from "./django.js";
import { appDirectory } from "./paths.js";
import { createDatabase, withClient } from "./postgres.js";
import { preparePython } from "./python.js";

/** Maps each table that a script fills to that script's SQL. */
export function tableScripts(name) {
  const read = ([table, file]) => [table, readFileSync(join(appDirectory, file), "utf8")];
  return Object.fromEntries(Object.entries(recordings[name].scripts).map(read));
}

/** Creates and fills the database `name`, and resolves to the `site` that django.js runs. */
export async function prepareSite(server, name) {
  const { stack, seed, env } = recordings[name];
  const environment = preparePython(stack);
  const site = { environment, directory: appDirectory, env: { ...postgresSettings(server, name), ...env } };
  await createDatabase(server, name);
  migrateAndSeed(site, seed);
  await withClient(server.url(name), async (client) => {
    for (const script of Object.values(tableScripts(name))) await client.query(script);
    await client.query("VACUUM ANALYZE");
  });
  return site;
}
