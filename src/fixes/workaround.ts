import type { Fix } from "../rules/finding.ts";
import { lookupOf } from "../source/flow/values.ts";
import { type Change, pathOf } from "./change.ts";

/** What to do where the usual call would fail or change the page. */
export type Workaround =
  "prefetch" | "prefetch-list" | "chunks" | "load-key" | "write-first" | "here-alone" | "by-model" | "walk" | "rewrite";

/** An `effect` of null means that none can be promised. */
export function adviseWorkaround(workaround: Workaround, { kind, lookup, access }: Change): Partial<Fix> {
  const model = (access.row.queryset ?? access.row).model.name;
  const path = lookupOf(pathOf(access));
  const prefetch = { kind: "prefetch_related", argument: path } as const;
  // A prefetch on one row at a time saves nothing.
  switch (workaround.startsWith("prefetch") && !access.row.many ? "rewrite" : workaround) {
    case "prefetch":
      return {
        ...prefetch,
        summary: `Add prefetch_related("${path}") to the ${model} queryset: a join would not do here.`,
        snippet: `.prefetch_related("${path}")`,
      };
    case "prefetch-list":
      return {
        ...prefetch,
        summary: `Put the ${model} rows in a list before the loop, and prefetch ${path} on that.`,
        snippet: `prefetch_related_objects(rows, "${path}")`,
      };
    case "write-first":
      return {
        summary: `Fetch the ${model} rows with ${kind}("${lookup}") after the last change to them or to ${lookup}. If the loop makes the changes, read in a second loop.`,
        snippet: `.${kind}("${lookup}")`,
      };
    case "chunks":
      return {
        summary: `Prefetch ${path}, and give iterator() a chunk_size. That takes one query a chunk, and Django 4.1 or newer.`,
        snippet: `.prefetch_related("${path}").iterator(chunk_size=2000)`,
        effect: null,
      };
    case "load-key":
      return {
        summary: `Let only() or defer() load ${lookup} wherever this queryset is used, and then add ${kind}("${lookup}").`,
        snippet: null,
      };
    case "here-alone":
      return {
        summary: `Add ${kind}("${lookup}") to the ${model} queryset for this view and action alone, in get_queryset().`,
        snippet: `.${kind}("${lookup}")`,
      };
    case "by-model":
      return {
        summary: `Before the loop, put the rows that are a ${access.row.model.name} in a list, and prefetch ${access.relation?.name} on that with prefetch_related_objects().`,
        argument: null,
        snippet: null,
        effect: null,
      };
    case "walk":
      return {
        summary: `Fetch the ${access.row.model.name} rows once and walk them by key in Python, or use a recursive query. ${kind}("${lookup}") saves only one level.`,
        snippet: null,
        effect: null,
      };
    case "rewrite":
      return {
        summary: `Fetch ${path} for all the ${model} rows in one query before the loop, into a dict by key.`,
        snippet: null,
        effect: null,
      };
  }
}
