import { printable } from "../common/printable.ts";
import type { CheckReport } from "../reports/schema/recording-reports.ts";
import { type Alert, alertsOf, type RepositoryPath } from "./alerts.ts";
import { extentOf, outcomeOf } from "./views/check.ts";

const COMMANDS = { error: "error", warning: "warning", note: "notice" };

/** GitHub Actions' workflow commands, one a line, and then the outcome. */
export function toAnnotations(report: CheckReport, pathOf: RepositoryPath): string {
  const annotations = alertsOf(report, pathOf)
    .filter(({ baseline }) => baseline?.state !== "known")
    .map(toAnnotation);
  const notes = report.notes.map((note) => `::notice title=silk-inspect::${escapeData(printable(note))}`);
  const outcome = `silk-inspect check ${report.passed ? "passed" : "failed"}: ${outcomeOf(report)}, in ${extentOf(report)}`;
  return `${[...annotations, ...notes, outcome].join("\n")}\n`;
}

function toAnnotation({ level, rule, lines, spots: [spot] }: Alert): string {
  const place = spot ? `file=${escapeProperty(printable(spot.path))},line=${spot.line},` : "";
  return `::${COMMANDS[level]} ${place}title=silk-inspect ${rule}::${escapeData(lines.join("\n"))}`;
}

function escapeData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return text.replace(/[%\r\n:,]/g, encodeURIComponent);
}
