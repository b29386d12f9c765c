import { echoMask } from "../mask/echoes.ts";
import { maskPlan } from "../mask/plan.ts";
import { secretNodes } from "../mask/query.ts";
import { exchangeSecrets, querySecrets } from "../mask/request-secrets.ts";
import { maskShape } from "../mask/shape.ts";
import { maskSource } from "../mask/source.ts";
import { PLAN_READERS } from "../plan/engines/by-engine.ts";
import { LARGE_TABLE_ROWS } from "../plan/observe/seq-scan.ts";
import { type PythonProfile, parseProfile } from "../profile/hot-functions.ts";
import type { Evidence, Origin, PlanReading } from "../rules/evidence.ts";
import { mayBeFat } from "../rules/fat-select.ts";
import type { Place } from "../rules/finding.ts";
import { slowestIfSlow } from "../rules/slow-query.ts";
import { contain } from "../setbacks.ts";
import { DIALECTS } from "../sql/dialects/by-engine.ts";
import { MAX_TEXT_LENGTH, type Reading, readQuery } from "../sql/reading.ts";
import { type Runnable, runnableOf } from "../sql/runnable.ts";
import type { Query, Series } from "../sql/series.ts";
import type { Access } from "../sql/structure.ts";
import { tableUse } from "../sql/table-use.ts";
import { causeOf } from "../stack/cause.ts";
import { classifyFrames, culpritOf } from "../stack/origin.ts";
import { type Frame, parseTraceback } from "../stack/parse.ts";
import type { Catalog } from "../store/catalog.ts";
import type { Messages, RequestRecord } from "../store/records.ts";
import type { Tuning } from "../store/tuning.ts";
import type { Context } from "./context.ts";
import { type Loaded, type LoadOptions, loadRequest } from "./load-request.ts";
import { describeRequest, type Request } from "./request.ts";
import { deletedMeanwhile } from "./resolve.ts";

const NO_ORIGIN: Origin = { frames: [], culprit: null, place: null, cause: causeOf([]) };

/** One request, loaded once for whichever reports need it. Stacks and plans are parsed when first asked for. */
export class Inspection implements Evidence {
  readonly context: Context;
  readonly engine: Evidence["engine"];
  readonly request: RequestRecord;
  readonly summary: Request;
  readonly messages: Messages;
  /** Masks, under whatever name, the values that some part of the request shows to be secrets. */
  readonly maskEchoes: (text: string) => string;
  readonly queries: Query[];
  readonly series: Series[];
  readonly catalog: Catalog;
  readonly tuning = new Map<string, Tuning>();
  responseBytes: number | null = null;
  profile: PythonProfile | null = null;
  /** The query that the argument named, if it named one. */
  readonly focus: Query | null;
  private readonly storedPlans: Map<number, string>;
  private readonly tracebacks: Map<string, string>;
  private readonly origins = new Map<string, Origin>();
  private readonly plans = new Map<number, PlanReading | null>();
  private parseAccesses: ((reading: Reading) => Access[] | null) | undefined;
  private seriesByQuery: Map<Query, Series> | undefined;

  private constructor(context: Context, loaded: Loaded) {
    this.context = context;
    this.engine = context.store.engine;
    this.request = loaded.record;
    this.messages = loaded.messages;
    this.maskEchoes = echoMask(
      context.reveal
        ? []
        : [...exchangeSecrets(loaded.record, loaded.messages), ...querySecrets(loaded.series, loaded.catalog)],
    );
    const summary = describeRequest(context, loaded.record, loaded.silkBase);
    this.summary = { ...summary, path: this.maskEchoes(summary.path) };
    this.queries = loaded.queries;
    this.series = loaded.series;
    this.catalog = loaded.catalog;
    this.focus = loaded.focus;
    this.storedPlans = loaded.plans;
    this.tracebacks = loaded.tracebacks;
  }

  static async open(context: Context, argument: string, options: LoadOptions = {}): Promise<Inspection> {
    const inspection = new Inspection(context, await loadRequest(context, argument, options));
    await inspection.loadPlans(inspection.series.flatMap((series) => slowestIfSlow(series) ?? []));
    await inspection.loadTuningForRules();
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
    if (tables.length > 0 && DIALECTS[this.engine].planShows)
      this.parseAccesses ??= (await import("../sql/structure.ts")).accessesOf;
  }

  /** Most requests give no cause, and then nothing is read and no plan is parsed. */
  private async loadTuningForRules(): Promise<void> {
    const large = [...this.catalog.values()].filter(({ rows }) => (rows ?? 0) >= LARGE_TABLE_ROWS);
    const scanned: string[] = [];
    const fat: string[] = [];
    for (const { first } of this.series) {
      const plan = this.storedPlanOf(first) ?? "";
      if (large.some(({ name }) => PLAN_READERS[this.engine].mayScan(plan, name)))
        scanned.push(...scannedTables(this.planOf(first)));
      fat.push(...contain(this, `the columns of query ${first.id}`, () => mayBeFat(first, plan, this), []));
    }
    await this.loadTuning([...scanned, ...fat]);
    if (fat.length > 0) this.responseBytes = await this.context.store.responseBytes(this.request.id);
  }

  async loadPlans(queries: Query[]): Promise<void> {
    const missing = queries.map(({ id }) => id).filter((id) => !this.storedPlans.has(id));
    for (const [id, plan] of await this.context.store.plans(missing)) this.storedPlans.set(id, plan);
    if (missing.some((id) => !this.storedPlans.has(id))) await this.requireRecorded();
  }

  originOf({ id, stack }: Query): Origin {
    let origin = this.origins.get(stack);
    if (!origin) {
      const traceback = this.tracebacks.get(stack) ?? "";
      origin = contain(this, `the traceback of query ${id}`, () => this.readOrigin(traceback), NO_ORIGIN);
      this.origins.set(stack, origin);
    }
    return origin;
  }

  private readOrigin(traceback: string): Origin {
    const frames = classifyFrames(parseTraceback(traceback), this.context.roots);
    const culprit = culpritOf(frames);
    return { frames, culprit, place: culprit && this.placeOf(culprit), cause: causeOf(frames) };
  }

  placeOf(frame: Frame): Place {
    return {
      file: this.context.checkout.locate(frame.file)?.relative ?? frame.file,
      line: frame.line,
      function: frame.function,
    };
  }

  storedPlanOf(query: Query): string | null {
    return this.storedPlans.get(query.id) ?? null;
  }

  planOf(query: Query): PlanReading | null {
    const stored = this.storedPlanOf(query);
    if (stored !== null && !this.plans.has(query.id)) this.plans.set(query.id, this.readPlan(query, stored));
    return this.plans.get(query.id) ?? null;
  }

  readPlan(query: Query, text: string): PlanReading | null {
    if (text.length > MAX_TEXT_LENGTH) return null;
    return contain(this, `the plan of query ${query.id}`, () => this.observePlan(query, text), null);
  }

  private observePlan(query: Query, text: string): PlanReading | null {
    const reader = PLAN_READERS[this.engine];
    const plan = reader.parse(text);
    if (!plan) return null;
    const mask = this.planMask(query);
    const observations = reader.observe(plan, {
      tableRows: (table) => this.catalog.get(table)?.rows ?? null,
      useOf: (alias) => tableUse(query, alias),
      ms: query.ms,
    });
    return {
      plan,
      text: mask(plan.text),
      observations: observations.map((found) => ({ ...found, lines: found.lines.map(mask) })),
    };
  }

  accessesOf({ template }: Query): Access[] | null {
    return (template && this.parseAccesses?.(template)) ?? null;
  }

  /** Masks a query's secrets in text that the server wrote about it. */
  planMask(query: Query): (text: string) => string {
    if (this.context.reveal) return (text) => text;
    const dialect = DIALECTS[this.engine];
    const reading = readQuery(query.text, this.storedPlanOf(query), dialect);
    const secrets = reading && secretNodes(reading, this.catalog).map((node) => node.text);
    return (text) => this.maskEchoes(maskPlan(dialect.standardQuotes(text), secrets));
  }

  shapeOf(query: Query): string {
    return this.context.reveal ? query.shape : this.maskEchoes(maskShape(query));
  }

  maskSource(code: string): string {
    return this.context.reveal ? code : this.maskEchoes(maskSource(code));
  }

  /** Needs the query's own plan: see `loadPlans`. */
  runnableOf(query: Query): Runnable {
    this.seriesByQuery ??= new Map(
      this.series.flatMap((series) => series.queries.map((member) => [member, series] as const)),
    );
    const series = this.seriesByQuery.get(query) as Series;
    const surroundings = {
      dialect: DIALECTS[this.engine],
      storedPlan: this.storedPlanOf(query),
      catalog: this.catalog,
      frames: this.originOf(query).frames,
    };
    return contain<Runnable>(
      this,
      `the statement of query ${query.id}`,
      () => runnableOf(query, series, surroundings),
      { sql: null, doubt: "silk-inspect failed to rebuild it", reading: null },
    );
  }
}

export function scannedTables(reading: PlanReading | null): string[] {
  return (reading?.observations ?? []).flatMap(
    ({ kind, table, step }) => ((kind === "seq-scan" || step) && table) || [],
  );
}
