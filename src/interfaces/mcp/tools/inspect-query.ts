import { z } from "zod";
import { InspectError } from "../../../common/errors.ts";
import type { Vocabulary } from "../../../common/vocabulary.ts";
import { clip } from "../../../common/wording.ts";
import type { Document } from "../../../render/document.ts";
import { requestHeader } from "../../../render/views/common.ts";
import { explainView } from "../../../render/views/explain.ts";
import { queriesView } from "../../../render/views/queries.ts";
import { traceView } from "../../../render/views/trace.ts";
import type { Context } from "../../../reports/context.ts";
import { type ExplainOptions, explain, type PlanSource } from "../../../reports/explain.ts";
import { runnableWithheld } from "../../../reports/fit.ts";
import { queries } from "../../../reports/queries.ts";
import { queryTarget } from "../../../reports/query-target.ts";
import { notes, request } from "../../../reports/schema/parts.ts";
import { explained, type QueryDetail, queryDetail, stack } from "../../../reports/schema/query-reports.ts";
import { trace } from "../../../reports/trace.ts";
import { offset } from "../inputs.ts";
import { piece, pieceHeading, pieces } from "../paging.ts";
import { type Allowed, type Draft, defineTool, type Tool } from "../tool.ts";

const TEXTS = ["runnable", "recorded", "plan"] as const;
/** In characters. The statement and the plan are each in the answer twice. */
const SHORTEST = 100;
const LONGEST = 4000;

const output = z.object({
  request,
  query: queryDetail.nullable(),
  plan: explained.nullable(),
  trace: stack.nullable(),
  piece,
  notes,
});
type Data = z.infer<typeof output>;

export function inspectQuery({ analyze }: Allowed): Tool {
  const plan: z.ZodType<PlanSource> = analyze
    ? z
        .enum(["stored", "live", "analyze"])
        .describe("live plans it now. analyze runs it, if it is one plain SELECT, and rolls back.")
    : z
        .enum(["stored", "live"], 'Give "stored" or "live". "analyze" needs a server started with --analyze.')
        .describe("live plans it now, without running it.");
  return defineTool({
    name: "inspect_query",
    title: "Inspect one query",
    description:
      "One recorded query in depth: its runnable SQL, its plan with what stands out and index advice, and the stack and source lines that ran it.",
    input: {
      query: z.int().min(1).describe("A query id, from a finding's queryIds or list_queries."),
      plan: plan.default("stored"),
      text: z.enum(TEXTS).optional().describe("Gives only this text, uncut, in pieces."),
      offset,
    },
    output,
    async run({ query, plan, text, offset }, { context }) {
      if (offset > 0 && !text) throw new InspectError("usage", "An offset is into one text.", "Name it with `text`.");
      const target = await queryTarget(context, query);
      const how = { live: plan === "live", analyze: plan === "analyze" };
      return text ? oneText(context, target, how, text, offset) : overview(context, target, how);
    },
  });
}

async function overview(context: Context, target: string, how: ExplainOptions): Promise<Draft<Data>> {
  const {
    request,
    queries: [query],
    notes,
  } = await queries({ ...context, all: true }, target);
  const [plan = null] = (await explain(context, target, how)).plans;
  const [stack = null] = (await trace(context, target)).traces;
  return {
    least: SHORTEST,
    most: LONGEST,
    at(size) {
      const long = [
        (query?.recorded.length ?? 0) > size || (query?.runnable?.length ?? 0) > size ? "SQL" : null,
        (plan?.plan?.length ?? 0) > size ? "plan" : null,
      ].filter((what) => what !== null);
      const sqlText = query?.runnable ? "runnable" : "recorded";
      return {
        data: {
          request,
          query: query ? clipQuery(query, size, context.say) : null,
          plan: plan && { ...plan, plan: plan.plan && clip(plan.plan, size) },
          trace: stack,
          piece: null,
          notes,
        },
        rest: long[0]
          ? {
              what: `The ${long.join(" and the ")} in full, one \`text\` a call`,
              with: { text: long[0] === "SQL" ? sqlText : "plan" },
            }
          : null,
      };
    },
    view: overviewView,
  };
}

function clipQuery(query: QueryDetail, size: number, say: Vocabulary): QueryDetail {
  const withheld = (query.runnable?.length ?? 0) > size && runnableWithheld(say);
  return { ...query, recorded: clip(query.recorded, size), ...withheld };
}

function overviewView({ request, query, plan, trace, notes }: Data): Document {
  const common = { request, omitted: 0, notes: [] };
  const body = (document: Document): Document => document.slice(requestHeader(request).length);
  return [
    ...queriesView({
      ...common,
      queries: query ? [query] : [],
      queryId: query?.id ?? null,
      structure: null,
      offset: 0,
    }),
    ...body(explainView({ ...common, plans: plan ? [plan] : [] })),
    ...body(traceView({ ...common, traces: trace ? [trace] : [], notes })),
  ];
}

async function oneText(
  context: Context,
  target: string,
  how: ExplainOptions,
  which: (typeof TEXTS)[number],
  offset: number,
): Promise<Draft<Data>> {
  const uncapped = { ...context, all: true };
  const report = which === "plan" ? await explain(uncapped, target, how) : await queries(uncapped, target);
  const [text, why] =
    "plans" in report
      ? [report.plans[0]?.plan, report.plans[0]?.problem]
      : [report.queries[0]?.[which === "runnable" ? which : "recorded"], report.queries[0]?.doubt];
  const what = which === "plan" ? which : `${which} SQL`;
  if (typeof text !== "string")
    throw new InspectError("not-found", `There is no ${what}: ${why}.`, "Leave out `text` to see what is known.");
  const { request, notes } = report;
  return {
    ...pieces(text, offset, (piece): Data => ({ request, query: null, plan: null, trace: null, piece, notes })),
    view: ({ piece }) =>
      piece ? [...pieceHeading(what, piece), { type: "code", language: "text", text: piece.text }] : [],
  };
}
