import type { RequestRecord } from "../../database/store/records.ts";
import { maskPath } from "../mask/path.ts";

const ID_SEGMENT = /(?<=\/)(?:\d+|[\da-f]{8}(?:-?[\da-f]{4}){3}-?[\da-f]{12}|(?=[a-f]*\d)[\da-f]{16,})(?=[/.]|$)/gi;

/** Baselines hold this name, so it must not change between releases. */
export function endpointOf({ method, view, path }: Pick<RequestRecord, "method" | "view" | "path">): string {
  return `${method} ${view || foldIds(path)}`;
}

/** A token is folded too: it tells no endpoint from another, and a baseline gets committed. */
export function foldIds(path: string): string {
  return maskPath(path, () => "<id>").replace(ID_SEGMENT, "<id>");
}

/** What the paths between two have in common, as far as those two show. */
export function pathPattern(first: string, last: string): string {
  const [one, other] = [first, last].map((path) => foldIds(path).split("/")) as [string[], string[]];
  if (one.length === other.length) return one.map((part, at) => (part === other[at] ? part : "<…>")).join("/");
  const differs = one.findIndex((part, at) => part !== other[at]);
  return [...(differs < 0 ? one : one.slice(0, differs)), "…"].join("/");
}
