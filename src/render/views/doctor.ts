import { age, thousands } from "../../common/wording.ts";
import type { Attempt } from "../../database/connect/connect.ts";
import type { DoctorReport, FoundDatabase } from "../../reports/schema/recording-reports.ts";
import { type Block, bad, type Document, dim, good, heading, type Span, strong, type Text, warn } from "../document.ts";

const OUTCOMES: Record<Attempt["outcome"], (text: string) => Span> = {
  used: good,
  usable: good,
  failed: bad,
  skipped: warn,
  absent: dim,
};

export function doctorView({ projectRoot, attempts, database }: DoctorReport): Document {
  const project: [string, Text] = ["project", projectRoot ?? "none found from here; name it with --source"];
  const tried = attempts.map(({ source, target, outcome, reason }): [string, Text] => [
    outcome,
    [OUTCOMES[outcome](source), target ? `: ${target}` : "", reason ? dim(` (${reason})`) : ""],
  ]);
  const found: Block = {
    type: "facts",
    rows: [...(database ? databaseFacts(database) : []), project],
    indented: false,
  };
  return [
    { type: "title", text: database ? good("Silk's database can be read.") : bad("No usable database.") },
    found,
    ...(tried.length > 0
      ? [heading(strong("Places tried, in order")), { type: "facts" as const, rows: tried, indented: true }]
      : []),
  ];
}

function databaseFacts(database: FoundDatabase): [string, Text][] {
  const { description, engine, appEngine, serverVersion, schema, schemaLevel, migration, rowCounts, newestRequestAt } =
    database;
  return [
    ["database", description],
    ["server", appEngine === engine ? serverVersion : `${serverVersion}; the app's queries ran on ${appEngine}`],
    ["schema", `${schema}: ${schemaLevel}${migration ? ` (migration ${migration})` : ""}`],
    [
      "rows",
      Object.entries(rowCounts)
        .map(([table, rows]) => `${table} ${thousands(rows)}`)
        .join(", "),
    ],
    [
      "newest",
      newestRequestAt
        ? `${age(newestRequestAt, Date.now())} (${newestRequestAt})`
        : warn("no requests yet: is SilkyMiddleware in MIDDLEWARE?"),
    ],
  ];
}
