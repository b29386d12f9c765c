import { join } from "node:path";

/** A file that the build puts in dist/. This module runs from src/ or, bundled, from dist/ itself. */
export function shippedPath(...names: string[]): string {
  return join(__dirname, "..", "dist", ...names);
}
