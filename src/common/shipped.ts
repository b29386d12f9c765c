import { basename, join } from "node:path";

/** A file that the build puts in dist/. This module runs from its folder in src/ or, bundled, from dist/ itself. */
export function shippedPath(...names: string[]): string {
  return join(__dirname, basename(__dirname) === "dist" ? "." : "../../dist", ...names);
}
