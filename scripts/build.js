// Bundles src/ into dist/. Start-up is most of a small report's time, so each bundle gets V8's compiled code beside
// it, and the large libraries get bundles of their own, which load only on the path that needs them.
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { build } from "esbuild";
import { declarations } from "./lib/declarations.js";
import { writeDemo } from "./lib/demo-recording.js";
import { buildPageAssets, separateHtml } from "./lib/html-build.js";
import { licencesOf } from "./lib/licences.js";
import { rootDirectory } from "./lib/paths.js";

const require = createRequire(import.meta.url);
const { compile } = require("../bin/load-bundle.js");
const source = join(rootDirectory, "src");
const dist = join(rootDirectory, "dist");

const SEPARATE = [
  "pgsql-ast-parser",
  "yaml",
  "picomatch",
  "web-tree-sitter",
  "source-map-support",
  "cli-table3",
  "chalk",
];
const LOADED_BY_NODE = ["sqlite-reader.cjs", "library.cjs"];
const WASM = ["web-tree-sitter/web-tree-sitter.wasm", "tree-sitter-python/tree-sitter-python.wasm"];

const separateLibraries = {
  name: "separate-libraries",
  setup(builder) {
    builder.onResolve({ filter: /^[@a-z]/ }, ({ path, kind }) =>
      SEPARATE.includes(path) && kind !== "entry-point" ? { path: `./${path}.cjs`, external: true } : undefined,
    );
    // Our schemas share the MCP SDK's copy of zod.
    builder.onResolve({ filter: /^(zod|\.\/sdk\.ts)$/ }, ({ importer }) =>
      importer.startsWith(source) && !importer.endsWith("sdk.ts")
        ? { path: "./mcp-sdk.cjs", external: true }
        : undefined,
    );
  },
};

// pg and commander require these at once, and most runs never call them.
const lazyBuiltins = {
  name: "lazy-builtins",
  setup(builder) {
    builder.onResolve({ filter: /^(node:)?(child_process|crypto|dns)$/ }, ({ path, importer }) =>
      /node_modules.(pg|commander).lib/.test(importer) ? { path, namespace: "lazy" } : undefined,
    );
    builder.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, name) => require(${JSON.stringify(path)})[name] });`,
    }));
  },
};

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
const { outputFiles, metafile } = await build({
  absWorkingDir: rootDirectory,
  entryPoints: {
    cli: "src/interfaces/cli/main.ts",
    library: "src/interfaces/library/index.ts",
    "mcp-sdk": "src/interfaces/mcp/sdk.ts",
    "sqlite-reader": "src/database/engines/sqlite/store/reader-process.ts",
    html: "src/render/html/index.ts",
    ...Object.fromEntries(SEPARATE.map((library) => [library, library])),
    // Its ES module needs import.meta, which a CommonJS bundle lacks.
    "web-tree-sitter": require.resolve("web-tree-sitter"),
  },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  write: false,
  metafile: true,
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  supported: { "dynamic-import": false },
  minifyWhitespace: true,
  sourcemap: true,
  sourcesContent: false,
  loader: { ".sql": "text", ".md": "text" },
  external: ["pg-native", "libsql", "mysql2"],
  // pg touches Response to learn whether it runs on Cloudflare, which makes Node load its whole HTTP client.
  define: { Response: "undefined" },
  plugins: [separateLibraries, separateHtml, lazyBuiltins],
  logLevel: "warning",
});

for (const { path, text } of outputFiles) {
  writeFileSync(path, text);
  if (!path.endsWith(".cjs") || LOADED_BY_NODE.some((name) => path.endsWith(name))) continue;
  // V8 compiles a function when it is first called. The flag must be back as it was, or the cache is refused.
  setFlagsFromString("--no-lazy");
  const script = compile(path, text);
  setFlagsFromString("--lazy");
  writeFileSync(`${path}.cache`, script.createCachedData());
}

// Node does not find the names that a bundle exports.
writeFileSync(
  join(dist, "library.js"),
  'import library from "./library.cjs";\nexport const { createInspector, InspectError } = library;\n',
);
writeFileSync(join(dist, "library.d.cts"), declarations());
for (const file of WASM) copyFileSync(require.resolve(file), join(dist, basename(file)));
const bundled = [...Object.keys(metafile.inputs), ...WASM.map((file) => `node_modules/${file}`)];
writeFileSync(join(dist, "THIRD-PARTY-LICENSES.txt"), licencesOf(bundled));
writeDemo(join(dist, "demo"));
await buildPageAssets();
