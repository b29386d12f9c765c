// The fixture app with a freshly filled database, as a recording of fixtures/scenarios.js describes it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { everyRecording } from "../../fixtures/scenarios.js";
import { migrateAndSeed } from "./django.js";
import { appDirectory } from "./paths.js";
import { preparePython } from "./python.js";
import { postgresDatabase } from "./recorder-databases.js";

/** Maps each table that a script fills to that script's SQL. */
export function tableScripts(name) {
  const read = ([table, file]) => [table, readFileSync(join(appDirectory, file), "utf8")];
  return Object.fromEntries(Object.entries(everyRecording[name].scripts).map(read));
}

/** Creates and fills the database `name` on a running Postgres, and resolves to the `site` that django.js runs. */
export async function prepareSite(server, name) {
  return fillSite(await postgresDatabase(server, name), name);
}

/** The same, in an empty database of recorder-databases.js. */
export async function fillSite(database, name) {
  const { stack, seed, env, asgi } = everyRecording[name];
  const site = { environment: preparePython(stack), directory: appDirectory, env: { ...database.env, ...env }, asgi };
  migrateAndSeed(site, seed);
  for (const script of Object.values(tableScripts(name))) await database.run(script);
  await database.analyze();
  return site;
}
