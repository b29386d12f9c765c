import type { Command } from "commander";
import { parseTime } from "../../common/parse-time.ts";
import type { Filters } from "../../reports/filters.ts";
import { amount, methodList, pattern, repeated, statusRange, wholeNumber } from "./values.ts";

export interface FilterFlags extends Pick<Filters, "status" | "since" | "until" | "minMs" | "minQueries" | "exclude"> {
  path?: string;
  pathRegex?: RegExp;
  view?: string;
  method?: string[];
}

export function withFilters(command: Command): Command {
  return command
    .option("--path <text>", "the path contains this")
    .option("--path-regex <regex>", "the path matches this regular expression", pattern)
    .option(
      "--exclude <text>",
      "leave out paths that contain this, or match it if it has a *; may be repeated",
      repeated,
    )
    .option("--view <text>", "the view's name contains this")
    .option("--method <methods>", "GET, or a list such as PUT,PATCH", methodList)
    .option("--status <code>", "404, or a class such as 5xx", statusRange)
    .option("--since <time>", "15m, 2h, yesterday, or an ISO date", (text) => parseTime(text, "since"))
    .option("--until <time>", "the same forms as --since", (text) => parseTime(text, "until"))
    .option("--min-ms <ms>", "took at least this long", amount)
    .option("--min-queries <n>", "ran at least this many queries", wholeNumber(0));
}

export function toFilters({
  path,
  pathRegex,
  exclude,
  view,
  method,
  status,
  since,
  until,
  minMs,
  minQueries,
}: FilterFlags): Filters {
  return {
    pathContains: path,
    pathPattern: pathRegex,
    exclude,
    viewContains: view,
    methods: method,
    status,
    since,
    until,
    minMs,
    minQueries,
  };
}
