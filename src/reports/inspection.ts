import { LoadedRequest, scannedTables } from "../evidence/loaded-request.ts";
import { LARGE_TABLE_ROWS } from "../evidence/plan/observe/seq-scan.ts";
import { parseProfile } from "../evidence/profile/hot-functions.ts";
import type { Query } from "../evidence/sql/series.ts";
import { mayBeFat } from "../rules/fat-select.ts";
import { slowestIfSlow } from "../rules/slow-query.ts";
import { heavySplit } from "../rules/time-split.ts";
import type { Context } from "./context.ts";
import { passedOverNotes } from "./last.ts";
import { type Loaded, type LoadOptions, loadRequest } from "./load-request.ts";
import { restMsOfRepeats } from "./repeats.ts";
import { describeRequest } from "./request.ts";
import { deletedMeanwhile } from "./resolve.ts";
import type { Request } from "./schema/parts.ts";
import { unseenWork } from "./unseen.ts";

/** A loaded request with the store that it came from, for the reports that need more of it. */
export class Inspection extends LoadedRequest {
  readonly context: Context;
  readonly summary: Request;
  /** Why the argument led to this request, where that may surprise. */
  readonly choiceNotes: string[];

  private constructor(context: Context, loaded: Loaded) {
    const { store, roots, reveal, say, checkout } = context;
    super(loaded, {
      engine: store.engine,
      roots,
      reveal,
      say,
      localPath: (file) => checkout.locate(file)?.relative ?? null,
    });
    this.context = context;
    const summary = describeRequest(context, loaded.record, loaded.silkBase);
    this.summary = { ...summary, path: this.maskEchoes(summary.path) };
    this.choiceNotes = passedOverNotes(loaded.passedOver, reveal).map((note) => this.maskEchoes(note));
  }

  static async open(context: Context, argument: string, options: LoadOptions = {}): Promise<Inspection> {
    const inspection = new Inspection(context, await loadRequest(context, argument, options));
    await inspection.loadPlans(inspection.series.flatMap((series) => slowestIfSlow(series) ?? []));
    await inspection.loadTuningForRules();
    if (heavySplit(inspection)) inspection.restMsOfRepeats = await restMsOfRepeats(context.store, inspection.request);
    const unseen = await unseenWork(inspection, context.checkout);
    if (unseen) inspection.summary.unseen = unseen;
    const { id, profiled } = inspection.request;
    if (!profiled) return inspection;
    inspection.profile = parseProfile(await context.store.pythonProfile(id), context.roots);
    if (!inspection.profile) await inspection.requireRecorded();
    return inspection;
  }

  /** For a read that came back short: with no snapshot, that may be because Silk has just deleted the request. */
  async requireRecorded(): Promise<void> {
    const { id } = this.request;
    if (!(await this.context.store.exchanges([id])).has(id)) throw deletedMeanwhile(id);
  }

  async loadTuning(tables: string[]): Promise<void> {
    const missing = [...new Set(tables)].filter((table) => !this.tuning.has(table));
    for (const [table, tuning] of await this.context.store.tuning(missing)) this.tuning.set(table, tuning);
    // The parser is slow to load, and is needed only where a plan leaves the conditions out.
    if (tables.length > 0 && this.engine.dialect.planShows)
      this.parseTableReads ??= (await import("../evidence/sql/structure.ts")).tableReadsOf;
  }

  /** Most requests give no reason to, and then nothing is read and no plan is parsed. */
  private async loadTuningForRules(): Promise<void> {
    const large = [...this.catalog.values()].filter(({ rows }) => (rows ?? 0) >= LARGE_TABLE_ROWS);
    const scanned: string[] = [];
    const fat: string[] = [];
    for (const { first } of this.series) {
      const plan = this.storedPlanOf(first) ?? "";
      if (large.some(({ name }) => this.engine.plans.mayScan(plan, name)))
        scanned.push(...scannedTables(this.planOf(first)));
      fat.push(...this.bugs.contain(`the columns of query ${first.id}`, () => mayBeFat(first, plan, this), []));
    }
    await this.loadTuning([...scanned, ...fat]);
    if (fat.length > 0) this.responseBytes = await this.context.store.responseBytes(this.request.id);
  }

  async loadPlans(queries: Query[]): Promise<void> {
    const missing = queries.map(({ id }) => id).filter((id) => !this.storedPlans.has(id));
    for (const [id, plan] of await this.context.store.plans(missing)) this.storedPlans.set(id, plan);
    if (missing.some((id) => !this.storedPlans.has(id))) await this.requireRecorded();
  }
}
