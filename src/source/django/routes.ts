import { argumentOf, type Call, lastName, textOf } from "../../python/ast.ts";
import type { Module } from "../code/module.ts";
import { urlIncludes } from "../url-includes.ts";

export interface Visit {
  path: string;
  namespaces: string[];
}

/** Whether a route of a URLconf could have served a request: names repeat, but paths and namespaces tell them apart. */
export function mayServe(route: Call, urls: Module, urlconfs: string[], { path, namespaces }: Visit): boolean {
  const own = patternOf(route);
  const dotted = `.${urls.file.replace(/(?:\/__init__)?\.py$/, "").replaceAll("/", ".")}`;
  const prefixes = urlconfs
    .flatMap(urlIncludes)
    .filter(({ module }) => dotted.endsWith(`.${module}`))
    .flatMap(({ prefix }) => prefix ?? []);
  const endsPath = own === null || new RegExp(`/${own}$`).test(path);
  const appName = /^app_name\s*=\s*["'](\w+)/m.exec(urls.text)?.[1];
  const included = prefixes.length === 0 || prefixes.some((prefix) => prefix === "" || path.includes(`/${prefix}`));
  return endsPath && included && (appName === undefined || namespaces.length > 0);
}

/** A route as a regular expression; null when it is computed, or is a regular expression itself. */
function patternOf(route: Call): string | null {
  const text = textOf(argumentOf(route, 0, lastName(route) === "register" ? "prefix" : "route"));
  if (text === null) return null;
  if (lastName(route) === "register") return /[\\(^]/.test(text) ? null : `${literal(text)}.*`;
  return lastName(route) === "path"
    ? text
        .split(/<[^>]*>/)
        .map(literal)
        .join(".+")
    : null;
}

function literal(text: string): string {
  return text.replace(/[^\w/-]/g, "\\$&");
}
