import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const rootDirectory = resolve(fileURLToPath(new URL("../..", import.meta.url)));
export const launcher = join(rootDirectory, "bin", "silk-inspect.js");
export const fixturesDirectory = join(rootDirectory, "fixtures");
export const appDirectory = join(fixturesDirectory, "app");
export const recorderDirectory = join(fixturesDirectory, "recorder");
export const recordingsDirectory = join(fixturesDirectory, "recordings");
export const schemaFile = join(rootDirectory, "schema", "reports.schema.json");
