import { groupBy, sumBy } from "../common/collections.ts";
import { roundMs } from "../common/wording.ts";
import type { ProfileBlock } from "../database/store/records.ts";
import type { HotFunction, Owner } from "../evidence/profile/hot-functions.ts";
import { capIds, capList, capSql, capText } from "./caps.ts";
import type { Context } from "./context.ts";
import { Inspection } from "./inspection.ts";
import type { Block, ProfileReport } from "./schema/request-reports.ts";

/** These pass the request or a query through, so their cumulative time is not Silk's. */
const SILK_WRAPPERS = /^(?:execute_sql|__call__|wrapped_target)$/;

export async function profile(context: Context, request: string): Promise<ProfileReport> {
  const inspection = await Inspection.open(context, request);
  const parsed = inspection.profile;
  const listed = (
    owners: Owner[],
    by: "ownMs" | "cumulativeMs",
    most: number,
  ): ReturnType<typeof capList<HotFunction>> => {
    const functions = (parsed?.functions ?? []).filter(
      (row) => owners.includes(row.owner) && row[by] > 0 && !(row.owner === "silk" && SILK_WRAPPERS.test(row.function)),
    );
    const local = functions.map((row) => ({
      ...row,
      file: row.owner === "app" && row.file ? (context.checkout.locate(row.file)?.relative ?? row.file) : row.file,
    }));
    return capList(
      context,
      local.sort((a, b) => b[by] - a[by]),
      most,
      3000,
    );
  };
  const lists = [
    listed(["app"], "cumulativeMs", 10),
    listed(["package", "framework", "builtin"], "ownMs", 8),
    listed(["silk"], "cumulativeMs", 3),
  ] as const;
  const recorded = await context.store.profileBlocks(inspection.request.id);
  if (recorded.length === 0) await inspection.requireRecorded();
  const blocks = capList(
    context,
    recorded.map((block) => describeBlock(block, inspection)),
    10,
    6000,
  );
  return {
    request: inspection.summary,
    profiledMs: parsed?.totalMs ?? null,
    app: lists[0].shown,
    others: lists[1].shown,
    silk: lists[2].shown,
    blocks: blocks.shown,
    omitted: sumBy([...lists, blocks], ({ omitted }) => omitted),
    notes: [...inspection.choiceNotes, profileNote(inspection)],
  };
}

function profileNote({ profile: parsed, request }: Inspection): string {
  if (parsed)
    return `cProfile slows Python, small calls the most${parsed.cut ? "; Silk kept only its first 256 lines" : ""}.`;
  return request.profiled
    ? "The stored profile is not in a form that can be read."
    : "cProfile was off. Set SILKY_PYTHON_PROFILER = True and repeat the request.";
}

function describeBlock(block: ProfileBlock, inspection: Inspection): Block {
  const { context } = inspection;
  const ids = new Set(block.queryIds);
  const queries = inspection.queries.filter(({ id }) => ids.has(id));
  const shapes = [...groupBy(queries, ({ shape }) => shape).values()].flatMap((same) =>
    same[0] ? [{ sql: capSql(context, inspection.shapeOf(same[0])), count: same.length }] : [],
  );
  const place =
    block.file && block.line !== null
      ? inspection.placeOf({ file: block.file, line: block.line, function: block.function, code: null, repeats: 0 })
      : null;
  return {
    name: capText(context, inspection.maskEchoes(block.name || block.function), 120),
    location: place && { ...place, function: block.function || null },
    ms: block.ms === null ? null : roundMs(block.ms),
    raised: block.raised,
    queryCount: queries.length,
    dbMs: roundMs(sumBy(queries, ({ ms }) => ms)),
    queryIds: capIds(context, block.queryIds),
    shapes: capList(
      context,
      shapes.sort((a, b) => b.count - a.count),
      3,
    ).shown,
  };
}
