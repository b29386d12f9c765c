import { Bugs } from "../common/bugs.ts";
import type { FreshPlan, Vocabulary } from "../common/vocabulary.ts";
import type { Catalog } from "../database/store/catalog.ts";
import type { Messages, RequestRecord } from "../database/store/records.ts";
import type { Tuning } from "../database/store/tuning.ts";
import type { Evidence, Origin, PlanReading } from "./evidence.ts";
import { echoMask } from "./mask/echoes.ts";
import { maskPlan } from "./mask/plan.ts";
import { secretNodes } from "./mask/query.ts";
import { exchangeSecrets, querySecrets } from "./mask/request-secrets.ts";
import { maskShape } from "./mask/shape.ts";
import { maskSource } from "./mask/source.ts";
import type { Place } from "./place.ts";
import { observe } from "./plan/observations.ts";
import type { PythonProfile } from "./profile/hot-functions.ts";
import type { Normalised } from "./sql/normalise.ts";
import { isPlannable } from "./sql/plannable.ts";
import { MAX_TEXT_LENGTH, type Reading, readQuery } from "./sql/reading.ts";
import { type Runnable, runnableOf } from "./sql/runnable.ts";
import type { Query, Series } from "./sql/series.ts";
import type { TableRead } from "./sql/structure.ts";
import { tableUse } from "./sql/table-use.ts";
import { classifyFrames, culpritOf } from "./stack/origin.ts";
import { ormCallOf } from "./stack/orm-call.ts";
import { type Frame, parseTraceback } from "./stack/parse.ts";

const NO_ORIGIN: Origin = { frames: [], culprit: null, place: null, call: ormCallOf([]) };

/** A request's rows, with its queries normalised. */
export interface RequestRows extends Normalised {
  record: RequestRecord;
  messages: Messages;
  /** One for each distinct stack. */
  tracebacks: Map<string, string>;
  focus: Query | null;
}

/** How a request is to be read. */
export interface Viewpoint {
  engine: Evidence["engine"];
  /** Folders whose frames count as the application's, wherever they lie. */
  roots: string[];
  /** Lifts masking. */
  reveal: boolean;
  say: Vocabulary;
  /** A recorded file's path from the project's root; null when it is not there. */
  localPath(recordedFile: string): string | null;
}

/** One request in memory. Stacks and plans are parsed when first asked for. */
export class LoadedRequest implements Evidence {
  readonly engine: Evidence["engine"];
  readonly request: RequestRecord;
  readonly messages: Messages;
  /** Masks, under whatever name, the values that some part of the request shows to be secrets. */
  readonly maskEchoes: (text: string) => string;
  readonly queries: Query[];
  readonly series: Series[];
  readonly catalog: Catalog;
  readonly tuning = new Map<string, Tuning>();
  responseBytes: number | null = null;
  profile: PythonProfile | null = null;
  restMsOfRepeats: number[] = [];
  /** The query that the argument named, if it named one. */
  readonly focus: Query | null;
  readonly bugs = new Bugs();
  readonly say: Vocabulary;
  protected readonly storedPlans: Map<number, string>;
  private readonly viewpoint: Viewpoint;
  private readonly tracebacks: Map<string, string>;
  private readonly origins = new Map<string, Origin>();
  private readonly plans = new Map<number, PlanReading | null>();
  protected parseTableReads: ((reading: Reading) => TableRead[] | null) | undefined;
  private seriesByQuery: Map<Query, Series> | undefined;

  constructor(loaded: RequestRows, viewpoint: Viewpoint) {
    this.viewpoint = viewpoint;
    this.engine = viewpoint.engine;
    this.say = viewpoint.say;
    this.request = loaded.record;
    this.messages = loaded.messages;
    this.maskEchoes = echoMask(
      viewpoint.reveal
        ? []
        : [...exchangeSecrets(loaded.record, loaded.messages), ...querySecrets(loaded.series, loaded.catalog)],
    );
    this.queries = loaded.queries;
    this.series = loaded.series;
    this.catalog = loaded.catalog;
    this.focus = loaded.focus;
    this.storedPlans = loaded.plans;
    this.tracebacks = loaded.tracebacks;
  }

  originOf({ id, stack }: Query): Origin {
    let origin = this.origins.get(stack);
    if (!origin) {
      const traceback = this.tracebacks.get(stack) ?? "";
      origin = this.bugs.contain(`the traceback of query ${id}`, () => this.readOrigin(traceback), NO_ORIGIN);
      this.origins.set(stack, origin);
    }
    return origin;
  }

  private readOrigin(traceback: string): Origin {
    const frames = classifyFrames(parseTraceback(traceback), this.viewpoint.roots);
    const culprit = culpritOf(frames);
    return { frames, culprit, place: culprit && this.placeOf(culprit), call: ormCallOf(frames) };
  }

  placeOf(frame: Frame): Place {
    return {
      file: this.viewpoint.localPath(frame.file) ?? frame.file,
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
    return this.bugs.contain(`the plan of query ${query.id}`, () => this.observePlan(query, text), null);
  }

  private observePlan(query: Query, text: string): PlanReading | null {
    const plan = this.engine.plans.parse(text);
    if (!plan) return null;
    const mask = this.planMask(query);
    const observations = observe(this.engine.plans, plan, {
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

  tableReadsOf({ template }: Query): TableRead[] | null {
    return (template && this.parseTableReads?.(template)) ?? null;
  }

  /** Masks a query's secrets in text that the server wrote about it. */
  planMask(query: Query): (text: string) => string {
    if (this.viewpoint.reveal) return (text) => text;
    const { dialect } = this.engine;
    const reading = readQuery(query.text, this.storedPlanOf(query), dialect);
    const secrets = reading && secretNodes(reading, this.catalog).map((node) => node.text);
    return (text) => this.maskEchoes(maskPlan(dialect.standardQuotes(text), secrets));
  }

  shapeOf(query: Query): string {
    return this.viewpoint.reveal ? query.shape : this.maskEchoes(maskShape(query));
  }

  maskSource(code: string): string {
    return this.viewpoint.reveal ? code : this.maskEchoes(maskSource(code));
  }

  canPlan(query: Query, plan: FreshPlan): boolean {
    if (plan === "analyze" && !this.engine.canAnalyze) return false;
    return isPlannable(this.runnableOf(query), plan, this.catalog);
  }

  /** Needs the query's own plan: see `loadPlans`. */
  runnableOf(query: Query): Runnable {
    this.seriesByQuery ??= new Map(
      this.series.flatMap((series) => series.queries.map((member) => [member, series] as const)),
    );
    const series = this.seriesByQuery.get(query) as Series;
    const surroundings = {
      dialect: this.engine.dialect,
      storedPlan: this.storedPlanOf(query),
      catalog: this.catalog,
      frames: this.originOf(query).frames,
    };
    return this.bugs.contain<Runnable>(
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
