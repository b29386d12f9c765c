import type { Access } from "../project/flow/run.ts";
import type { Fix } from "../rules/finding.ts";
import type { Query } from "../sql/series.ts";
import type { Step } from "./step.ts";

/** What the source adds to one finding. */
export interface Remedy {
  fix: Partial<Fix>;
  /** Empty when there is no patch. */
  steps: Step[];
  /** What the loop reads, when only a rewrite or another finding's patch would end it. */
  unserved?: Access[];
  /** What happens, in the project's own names. */
  what?: string;
  /** The query that fetched the rows, where keys alone could not tell. */
  feeder?: Query;
  /** The template line, serializer field or admin column behind the queries. */
  mention?: string;
}
