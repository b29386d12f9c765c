// Bundles src/ into dist/. Each `import()` becomes a chunk that loads only on the path that needs it.
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

const dist = join(root, "dist");
const STALE_AFTER_MS = 10 * 60_000;

const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: { cli: "src/cli/main.ts" },
  outdir: "dist",
  write: false,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  sourcemap: true,
  sourcesContent: false,
  loader: { ".sql": "text" },
  external: ["pg-native"],
  // pg is CommonJS and requires Node's own modules.
  banner: { js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);' },
  logLevel: "warning",
});

// A CLI may be running from dist/, as under a test run: replace each file whole, the entry point after its chunks,
// and leave the chunks of a recent build in place.
mkdirSync(dist, { recursive: true });
const isEntry = (file) => file.path === join(dist, "cli.js");
for (const { path, contents } of outputFiles.toSorted((a, b) => isEntry(a) - isEntry(b))) {
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}
for (const name of readdirSync(dist)) {
  const stats = statSync(join(dist, name), { throwIfNoEntry: false });
  if (stats && Date.now() - stats.mtimeMs > STALE_AFTER_MS) rmSync(join(dist, name), { recursive: true, force: true });
}
