import type { Query } from "../evidence/sql/series.ts";
import type { EvidenceLine, Finding, Fix } from "../rules/finding.ts";
import type { Access } from "../source/flow/run.ts";
import type { PatchStep } from "./patch-step.ts";

/** What the source adds to one finding. */
export interface Remedy {
  fix: Partial<Fix>;
  /** Empty when there is no patch. */
  steps: PatchStep[];
  /** What the advice is to do, when a doubt keeps it out of the patch. */
  advised?: PatchStep[];
  /** What the loop reads, when only a rewrite or another finding's patch would end it. */
  unserved?: Access[];
  /** What happens, in the project's own names. */
  what?: string;
  /** The query that fetched the rows, where keys alone could not tell. */
  feeder?: Query;
  /** The template line, serializer field or admin column behind the queries. */
  mention?: EvidenceLine;
  /** The source doubts the repeat, or has ended it, so the advice of a wider cause would be false. */
  standsAlone?: boolean;
  /** Replaces what the rule said, where the source tells what the finding is. */
  restated?: Partial<Pick<Finding, "message" | "location" | "evidence" | "savedMs">>;
}
