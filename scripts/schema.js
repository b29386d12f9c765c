// Writes schema/reports.schema.json from src/reports/schema.
import { writeFileSync } from "node:fs";
import { build } from "esbuild";
import { rootDirectory, schemaFile } from "./lib/paths.js";

const { outputFiles } = await build({
  absWorkingDir: rootDirectory,
  entryPoints: ["src/reports/schema/published.ts"],
  write: false,
  bundle: true,
  format: "esm",
  platform: "node",
  loader: { ".sql": "text" },
});
const { publishedSchema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
writeFileSync(schemaFile, `${JSON.stringify(publishedSchema(), null, 2)}\n`);
