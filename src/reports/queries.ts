import { roundMs } from "../common/wording.ts";
import { maskQuery, secretNodes } from "../evidence/mask/query.ts";
import type { Query } from "../evidence/sql/series.ts";
import { capList, capText } from "./caps.ts";
import type { Context } from "./context.ts";
import { runnableWithheld } from "./fit.ts";
import { Inspection } from "./inspection.ts";
import { notesOn } from "./notes.ts";
import type { QueriesReport, QueryDetail } from "./schema/query-reports.ts";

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
    structure: focus?.template ? (await import("../evidence/sql/structure.ts")).structureOf(focus.template) : null,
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
      ? `it holds a masked value, which ${context.say.reveal} shows`
      : recorded !== masked
        ? runnableWithheld(context.say).doubt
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
