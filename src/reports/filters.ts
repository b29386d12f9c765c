import type { RequestChoice } from "../database/store/records.ts";
import type { Context } from "./context.ts";

/** What chooses requests, in every command that looks at many. */
export interface Filters
  extends Pick<
    RequestChoice,
    "pathContains" | "viewContains" | "methods" | "status" | "since" | "until" | "minMs" | "minQueries"
  > {
  pathPattern?: RegExp;
  /** Leaves out the paths that contain one of these. With a `*`, it is a pattern for the whole path. */
  exclude?: string[];
}

/** Patterns are matched here and passed on as paths, so that they mean the same on every engine. */
export async function toChoice(
  { store }: Context,
  { pathPattern, exclude = [], ...choice }: Filters,
): Promise<RequestChoice> {
  if (!pathPattern && exclude.length === 0) return choice;
  const unwanted = exclude.map(toPattern);
  const paths = (await store.paths()).filter(
    (path) => (pathPattern?.test(path) ?? true) && !unwanted.some((pattern) => pattern.test(path)),
  );
  return { ...choice, paths };
}

function toPattern(text: string): RegExp {
  const source = text
    .split("*")
    .map((part) => part.replace(/[^\w/]/g, "\\$&"))
    .join(".*");
  return new RegExp(text.includes("*") ? `^${source}$` : source, "is");
}
