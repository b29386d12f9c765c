import { maskQuery, secretNodes } from "../mask/query.ts";
import type { Place } from "../rules/finding.ts";
import type { Query } from "../sql/series.ts";
import type { Structure } from "../sql/structure.ts";
import { roundMs } from "../wording.ts";
import { capList, capText } from "./caps.ts";
import type { Context } from "./context.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { Request } from "./request.ts";

export interface QueryDetail {
  id: number;
  ms: number | null;
  /** As Silk stored it. This is not SQL: never run it. */
  recorded: string;
  /** Null unless it is certain. */
  runnable: string | null;
  /** Why `runnable` is null. */
  doubt: string | null;
  location: Place | null;
}

export interface QueriesReport {
  request: Request;
  queries: QueryDetail[];
  /** The query that the argument named, if it named one. */
  queryId: number | null;
  /** Of that query; null for a whole request, and for SQL that the parser does not know. */
  structure: Structure | null;
  /** How many come after the last one listed. */
  omitted: number;
  offset: number;
  notes: string[];
}

const ROWS = 40;
const MAX_LENGTH = 5000;

export async function queries(
  context: Context,
  target: string,
  { offset = 0 }: { offset?: number } = {},
): Promise<QueriesReport> {
  const inspection = await Inspection.open(context, target);
  const { focus } = inspection;
  const wanted = focus ? [focus] : inspection.queries.slice(offset);
  const listed = context.all ? wanted : wanted.slice(0, ROWS);
  await inspection.loadPlans(listed);
  const { shown } = capList(
    context,
    listed.map((query) => describeQuery(inspection, query)),
    ROWS,
    14_000,
  );
  return {
    request: inspection.summary,
    queries: shown,
    queryId: focus?.id ?? null,
    structure: focus?.template ? (await import("../sql/structure.ts")).structureOf(focus.template) : null,
    omitted: wanted.length - shown.length,
    offset: focus ? 0 : offset,
    notes: notesOn(inspection),
  };
}

function describeQuery(inspection: Inspection, query: Query): QueryDetail {
  const { context, catalog } = inspection;
  const { sql, doubt, reading } = inspection.runnableOf(query);
  const masked = context.reveal
    ? query.text
    : inspection.maskEchoes(maskQuery(query.text, reading && secretNodes(reading, catalog)));
  const recorded = capText(context, masked, MAX_LENGTH);
  // A statement with a mask in it, or cut short, would be a wrong statement.
  const withheld =
    masked !== query.text
      ? "it holds a masked value, which --reveal shows"
      : recorded !== masked
        ? "it is long, and --all shows it"
        : null;
  return {
    id: query.id,
    ms: query.ms === null ? null : roundMs(query.ms),
    recorded,
    runnable: withheld ? null : sql,
    doubt: doubt ?? withheld,
    location: inspection.originOf(query).place,
  };
}
