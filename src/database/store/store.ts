import type { Engine } from "../engines/engine.ts";
import type { Catalog } from "./catalog.ts";
import type {
  EndpointRecord,
  Exchange,
  Messages,
  ProfileBlock,
  QueryGroup,
  QueryRecord,
  RecordingSummary,
  RequestChoice,
  RequestFilter,
  RequestRecord,
} from "./records.ts";
import type { IndexDefinition, Tuning } from "./tuning.ts";

export type LivePlan = { plan: string; failure: null } | { plan: null; failure: string };

/** The part of a store that asks the app's own database. */
export type AppDatabase = Pick<SilkStore, "catalog" | "tuning" | "explain" | "explainWithIndex">;
/** The part that reads Silk's tables. */
export type Recording = Omit<SilkStore, keyof AppDatabase | "engine">;

/** Read-only access to one snapshot of Silk's tables and the app's catalog. */
export interface SilkStore {
  /** The engine that the app's queries ran on. */
  readonly engine: Engine;
  /** False before Silk 4.2. */
  readonly storesPlans: boolean;
  requests(filter: RequestFilter): Promise<RequestRecord[]>;
  /** Every distinct path, for the filters that no engine's SQL does as JavaScript does. */
  paths(): Promise<string[]>;
  endpoints(choice: RequestChoice): Promise<EndpointRecord[]>;
  queryGroups(choice: RequestChoice): Promise<QueryGroup[]>;
  /** The requests that ended at or after a moment, or all finished ones, in that order. */
  finished(since: Date | null): Promise<{ id: string; endedAt: number }[]>;
  messages(requestId: string, withBodies: boolean): Promise<Messages | null>;
  /** cProfile's text; "" when it was off. */
  pythonProfile(requestId: string): Promise<string>;
  profileBlocks(requestId: string): Promise<ProfileBlock[]>;
  exchanges(requestIds: string[]): Promise<Map<string, Exchange>>;
  /** The id of the request that a query or a `silk_profile` block belongs to. */
  requestIdOf(kind: "query" | "profile", id: number): Promise<string | null>;
  /** Without tracebacks and plans, which are most of the bytes. `read` gets each as it arrives, while the server works on the next. */
  queries<Read extends QueryRecord = QueryRecord>(
    requestId: string,
    read?: (record: QueryRecord) => Read,
  ): Promise<Read[]>;
  tracebacks(queryIds: number[]): Promise<Map<number, string>>;
  plans(queryIds: number[]): Promise<Map<number, string>>;
  catalog(tables: string[]): Promise<Catalog>;
  /** Leaves out a table that cannot be read just now. */
  tuning(tables: string[]): Promise<Map<string, Tuning>>;
  responseBytes(requestId: string): Promise<number | null>;
  /** Plans a rebuilt statement, and with `analyze` runs it. The caller has checked that this is safe. */
  explain(statement: string, analyze: boolean): Promise<LivePlan>;
  /** Plans a rebuilt statement as if the index were there; null when the server has no means to. */
  explainWithIndex(statement: string, index: IndexDefinition): Promise<LivePlan | null>;
  summary(): Promise<RecordingSummary>;
  close(): Promise<void>;
}
