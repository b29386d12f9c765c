import { z } from "zod";
import { compare } from "./compare-report.ts";
import { type JsonSchema, toJsonSchema } from "./json-schema.ts";
import { text, texts } from "./parts.ts";
import { explain, queries, trace } from "./query-reports.ts";
import { check, doctor, endpoints, find, watchLine } from "./recording-reports.ts";
import { breakdown, fix, investigate, nplus1, profile, show, slow } from "./request-reports.ts";
import { SCHEMA_VERSION } from "./version.ts";

const error = z.object({ code: text, message: text, next: text, details: texts }).meta({
  id: "Failure",
});

const OUTPUTS: Record<string, z.ZodObject> = {
  InvestigateReport: investigate,
  FindReport: find,
  BreakdownReport: breakdown,
  Nplus1Report: nplus1,
  SlowReport: slow,
  QueriesReport: queries,
  ExplainReport: explain,
  TraceReport: trace,
  ProfileReport: profile,
  ShowReport: show,
  FixReport: fix,
  CompareReport: compare,
  EndpointsReport: endpoints,
  CheckReport: check,
  WatchLine: watchLine,
  DoctorReport: doctor.extend({ error: error.optional() }),
  SkillReport: z.object({ skill: text }),
  SkillInstallReport: z.object({ file: text, outcome: z.enum(["installed", "updated", "unchanged"]) }),
  ErrorReport: z.object({ error }),
};

const anyOutput = z
  .union(
    Object.entries(OUTPUTS).map(([id, { shape }]) =>
      z.object({ schemaVersion: z.literal(SCHEMA_VERSION), ...shape }).meta({ id }),
    ),
  )
  .meta({
    title: "silk-inspect reports",
    description: "What silk-inspect prints with --json. Each report is under $defs. Later releases may add fields.",
  });

/** The content of schema/reports.schema.json. */
export function publishedSchema(): JsonSchema {
  return toJsonSchema(anyOutput);
}
