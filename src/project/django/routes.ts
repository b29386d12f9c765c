import { argumentOf, type Call, lastName, textOf } from "../../python/ast.ts";
import type { Module } from "../code/module.ts";
import { urlIncludes } from "../url-includes.ts";

export interface Visit {
  path: string;
  namespaces: string[];
}

/** How well a route of a URLconf explains a request: names repeat, but the path and the namespace tell them apart. */
export function routeScore(route: Call, urls: Module, urlconfs: string[], { path, namespaces }: Visit): number {
  const own = patternOf(route);
  const dotted = `.${urls.file.replace(/(?:\/__init__)?\.py$/, "").replaceAll("/", ".")}`;
  const prefixes = urlconfs
    .flatMap(urlIncludes)
    .filter(({ module }) => dotted.endsWith(`.${module}`))
    .flatMap(({ prefix }) => prefix ?? []);
  const endsPath = (prefix: string): boolean => own !== null && new RegExp(`/${literal(prefix)}${own}$`).test(path);
  const appName = /^app_name\s*=\s*["'](\w+)/m.exec(urls.text)?.[1];
  const included =
    prefixes.length === 0
      ? 0
      : prefixes.some((prefix) => (prefix !== "" && path.includes(`/${prefix}`)) || endsPath(prefix))
        ? 1
        : -1;
  const named = appName === undefined ? 0 : namespaces.includes(appName) ? 2 : namespaces.length === 0 ? -2 : 0;
  return (own === null ? 0 : endsPath("") ? 4 : -4) + included + named;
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
