import type { Bugs } from "../common/bugs.ts";
import type { FreshPlan, Vocabulary } from "../common/vocabulary.ts";
import type { Engine } from "../database/engines/engine.ts";
import type { Plan } from "../database/plan/node.ts";
import type { Catalog } from "../database/store/catalog.ts";
import type { Messages, RequestRecord } from "../database/store/records.ts";
import type { Tuning } from "../database/store/tuning.ts";
import type { Place } from "./place.ts";
import type { Observation } from "./plan/observations.ts";
import type { PythonProfile } from "./profile/hot-functions.ts";
import type { Query, Series } from "./sql/series.ts";
import type { TableRead } from "./sql/structure.ts";
import type { ClassifiedFrame } from "./stack/origin.ts";
import type { OrmCall } from "./stack/orm-call.ts";
import type { Frame } from "./stack/parse.ts";

/** What a query's traceback says. */
export interface Origin {
  /** Innermost first. */
  frames: ClassifiedFrame[];
  culprit: ClassifiedFrame | null;
  place: Place | null;
  call: OrmCall;
}

/** A stored plan and what stands out in it, with secrets masked. */
export interface PlanReading {
  plan: Plan;
  text: string;
  observations: Observation[];
}

/** Everything known of one request. It is all in memory: a rule does no I/O. */
export interface Evidence {
  engine: Engine;
  request: RequestRecord;
  /** Not masked. Its bodies are known for any method but GET. */
  messages: Messages;
  queries: Query[];
  series: Series[];
  catalog: Catalog;
  /** Known for the large tables that a plan scans, and for those that may return wide rows. */
  tuning: ReadonlyMap<string, Tuning>;
  /** The size of the response's body. Known when a query may return wide rows, if Silk kept the body. */
  responseBytes: number | null;
  /** What cProfile saw, if it was on. */
  profile: PythonProfile | null;
  /** The time outside the queries in other recordings of the same request. Known when that is most of this one. */
  restMsOfRepeats: number[];
  bugs: Bugs;
  /** For advice that names a command or a flag. */
  say: Vocabulary;
  placeOf(frame: Frame): Place;
  originOf(query: Query): Origin;
  /** Known for the first query of each series, and for the slowest of one that is slow. */
  planOf(query: Query): PlanReading | null;
  /** Known where a large table is scanned and the plan leaves the conditions out; null if the SQL cannot be parsed. */
  tableReadsOf(query: Query): TableRead[] | null;
  /** Whether `explain` would make such a plan of the query. Advise one only then. */
  canPlan(query: Query, plan: FreshPlan): boolean;
  /** The query's shape, fit to be shown. */
  shapeOf(query: Query): string;
  /** Python code, fit to be shown. */
  maskSource(code: string): string;
}
