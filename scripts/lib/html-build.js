// What --format html needs of the build.
import { build } from "esbuild";
import { rootDirectory } from "./paths.js";

/** Keeps the renderer out of the bundle that every command loads. */
export const separateHtml = {
  name: "separate-html",
  setup(builder) {
    builder.onResolve({ filter: /render\/html\/index\.ts$/ }, ({ kind }) =>
      kind === "entry-point" ? undefined : { path: "./html.cjs", external: true },
    );
  },
};

/** dist/page.js and dist/page.css, which every page holds inline. */
export async function buildPageAssets() {
  await build({
    absWorkingDir: rootDirectory,
    entryPoints: [
      { in: "src/render/html/browser/main.ts", out: "page" },
      { in: "src/render/html/styles/page.css", out: "page" },
    ],
    outdir: "dist",
    bundle: true,
    minify: true,
    target: "es2022",
    logLevel: "warning",
  });
}
