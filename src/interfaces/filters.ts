import { InspectError } from "../common/errors.ts";
import { parseTime } from "../common/parse-time.ts";
import { clip } from "../common/wording.ts";
import type { Filters } from "../reports/filters.ts";
import type { RequestFilters } from "./library/api.ts";

/** The filters as the library and the MCP tools take them. */
export function readFilters(given: RequestFilters): Filters {
  const { path, view, method, status, since, until, minMs, minQueries, exclude } = given;
  return {
    pathContains: path,
    viewContains: view,
    methods: method ? method.toUpperCase().split(/, ?/) : undefined,
    status: status === undefined ? undefined : readStatus(String(status)),
    since: typeof since === "string" ? parseTime(since, "since") : since,
    until: typeof until === "string" ? parseTime(until, "until") : until,
    minMs,
    minQueries,
    exclude,
  };
}

/** Null for anything but a status such as 404, or a class such as 5xx. */
export function parseStatus(text: string): { from: number; to: number } | null {
  if (!/^[1-5](?:\d\d|xx)$/i.test(text)) return null;
  return { from: Number(text.replace(/xx/i, "00")), to: Number(text.replace(/xx/i, "99")) };
}

function readStatus(text: string): Filters["status"] {
  const range = parseStatus(text);
  if (range) return range;
  throw new InspectError(
    "usage",
    `"${clip(text, 40)}" is not a status.`,
    "Give one such as 404, or a class such as 5xx.",
  );
}
