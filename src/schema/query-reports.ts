import { z } from "zod";
import type { ExplainReport } from "../reports/explain.ts";
import type { QueriesReport } from "../reports/queries.ts";
import type { TraceReport } from "../reports/trace.ts";
import { exactly } from "./exactly.ts";
import {
  flag,
  ids,
  maybeNumber,
  maybePlace,
  maybeText,
  notes,
  number,
  omitted,
  place,
  request,
  text,
  texts,
} from "./parts.ts";

export const queryDetail = z.object({
  id: number,
  ms: maybeNumber,
  recorded: text.describe("As Silk stored it, with values unquoted: never run it."),
  runnable: maybeText.describe("Null unless it is certain and whole; `doubt` says why."),
  doubt: maybeText,
  location: maybePlace,
});

const structure = z.object({
  tables: texts,
  joins: z.array(z.object({ type: text, table: text, on: maybeText })),
  predicates: z.array(z.object({ table: maybeText, column: text, operator: text, wrappers: texts, required: flag })),
});

export const queries = exactly<QueriesReport>()(
  z.object({
    request,
    queries: z.array(queryDetail),
    queryId: maybeNumber,
    structure: structure.nullable(),
    omitted,
    offset: number,
    notes,
  }),
);

const indexNote = z.object({
  table: text,
  advice: z.object({ summary: text, declaration: maybeText, imports: texts, caveat: maybeText }).nullable(),
  reason: maybeText,
  trial: z.object({ costBefore: maybeNumber, costAfter: maybeNumber, used: flag, failure: maybeText }).nullable(),
  unused: texts,
});

export const explained = z.object({
  queryId: number,
  ms: maybeNumber,
  count: number,
  sql: text,
  location: maybePlace,
  source: z.enum(["stored", "live", "analyze"]),
  plan: maybeText,
  observations: z.array(
    z.object({
      kind: z.enum(["seq-scan", "nested-loop", "sort", "misestimate"]),
      message: text,
      lines: texts,
      table: maybeText,
    }),
  ),
  indexes: z.array(indexNote),
  problem: maybeText,
});

export const explain = exactly<ExplainReport>()(z.object({ request, plans: z.array(explained), omitted, notes }));

const frame = place.extend({
  code: maybeText,
  kind: z.enum(["project", "package", "framework"]),
  culprit: flag,
  repeats: number,
});

const excerpt = z.object({
  file: text,
  lines: z.array(z.object({ number, text })),
  matches: flag.nullable(),
  movedTo: maybeNumber,
});

export const stack = z.object({
  queryIds: ids,
  count: number,
  totalMs: number,
  sql: text,
  location: maybePlace,
  via: maybeText,
  frames: z.array(z.union([frame, z.object({ folded: number, packages: texts })])).describe("Innermost first."),
  source: excerpt.nullable(),
  warning: maybeText,
});

export const trace = exactly<TraceReport>()(z.object({ request, traces: z.array(stack), omitted, notes }));
