import { version } from "../../package.json";
import { printableJson } from "../common/printable.ts";
import type { CheckReport } from "../reports/schema/recording-reports.ts";
import { type Alert, alertsOf, type RepositoryPath, type Spot } from "./alerts.ts";

const STATES = { new: "new", worse: "updated", known: "unchanged" };
const DESCRIPTIONS: Record<string, string> = {
  "n-plus-one": "A query runs once for each row",
  duplicate: "The same query runs again and again",
  "write-loop": "Rows are written one at a time",
  "repeated-setup": "The same block of queries runs again",
  "queryset-eval": "The same rows are fetched or counted twice",
  "missing-index": "A large table is scanned for want of an index",
  "unusable-index": "An index cannot serve the query",
  "fat-select": "A wide column is loaded for many rows",
  "query-complexity": "A query has many joins or subqueries",
  "slow-query": "A single query is slow",
  "python-heavy": "Most of the time is spent outside queries",
  "budget-queries": "A request runs more queries than its budget",
  "budget-repeats": "A request repeats a query more often than its budget",
  "budget-ms": "A request takes longer than its budget",
};

/** SARIF 2.1.0. Code scanning refuses a result with no location, so such a one is put on the file `fallback`. */
export function toSarif(report: CheckReport, pathOf: RepositoryPath, fallback: string): string {
  const alerts = alertsOf(report, pathOf);
  const ruleIds = [...new Set(alerts.map(({ rule }) => rule))];
  const rules = ruleIds.map((id) => ({
    id,
    shortDescription: { text: DESCRIPTIONS[id] ?? id },
    properties: { tags: ["performance"] },
  }));
  const run = {
    tool: { driver: { name: "silk-inspect", version, rules } },
    invocations: [
      {
        executionSuccessful: true,
        toolExecutionNotifications: report.notes.map((note) => ({ level: "note", message: toMessage([note]) })),
      },
    ],
    results: alerts.map((alert) => toResult(alert, ruleIds.indexOf(alert.rule), fallback)),
  };
  const log = { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
  return `${printableJson(log, 2)}\n`;
}

function toResult(
  { rule, level, lines, spots, fingerprint, baseline }: Alert,
  ruleIndex: number,
  fallback: string,
): object {
  const [spot = { path: fallback, line: 1 }, ...related] = spots;
  return {
    ruleId: rule,
    ruleIndex,
    level,
    message: toMessage(lines),
    locations: [toLocation(spot)],
    relatedLocations: related.map((other, index) => ({ id: index + 1, ...toLocation(other) })),
    partialFingerprints: { "silkInspect/v1": fingerprint },
    ...(baseline && { baselineState: STATES[baseline.state] }),
  };
}

/** In SARIF's plain text, square brackets make a link and braces a placeholder. */
function toMessage(lines: string[]): { text: string } {
  return {
    text: lines
      .join("\n")
      .replace(/[\\[\]]/g, "\\$&")
      .replace(/[{}]/g, "$&$&"),
  };
}

function toLocation({ path, line }: Spot): object {
  const uri = path.split("/").map(encodeURIComponent).join("/");
  return { physicalLocation: { artifactLocation: { uri, uriBaseId: "%SRCROOT%" }, region: { startLine: line } } };
}
