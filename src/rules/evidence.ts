import type { Plan } from "../plan/node.ts";
import type { Observation } from "../plan/observations.ts";
import type { PythonProfile } from "../profile/hot-functions.ts";
import type { Query, Series } from "../sql/series.ts";
import type { Access } from "../sql/structure.ts";
import type { Cause } from "../stack/cause.ts";
import type { ClassifiedFrame } from "../stack/origin.ts";
import type { Frame } from "../stack/parse.ts";
import type { Catalog } from "../store/catalog.ts";
import type { RequestRecord } from "../store/records.ts";
import type { Engine } from "../store/store.ts";
import type { Tuning } from "../store/tuning.ts";
import type { Finding, Place } from "./finding.ts";

/** What a query's traceback says. */
export interface Origin {
  /** Innermost first. */
  frames: ClassifiedFrame[];
  culprit: ClassifiedFrame | null;
  place: Place | null;
  cause: Cause;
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
  queries: Query[];
  series: Series[];
  catalog: Catalog;
  /** Known for the large tables that a plan scans, and for those that may return wide rows. */
  tuning: ReadonlyMap<string, Tuning>;
  /** The size of the response's body. Known when a query may return wide rows, if Silk kept the body. */
  responseBytes: number | null;
  /** What cProfile saw, if it was on. */
  profile: PythonProfile | null;
  placeOf(frame: Frame): Place;
  originOf(query: Query): Origin;
  /** Known for the first query of each series, and for the slowest of one that is slow. */
  planOf(query: Query): PlanReading | null;
  /** Known where a large table is scanned and the plan leaves the conditions out; null if the SQL cannot be parsed. */
  accessesOf(query: Query): Access[] | null;
  /** The query's shape, fit to be shown. */
  shapeOf(query: Query): string;
  /** Python code, fit to be shown. */
  maskSource(code: string): string;
}

/** `earlier` holds the findings of the rules before it, so that one cause gives one finding. */
export type Rule = (evidence: Evidence, earlier: Finding[]) => Finding[];
