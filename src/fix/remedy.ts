import type { Fix } from "../rules/finding.ts";
import type { Step } from "./step.ts";

/** What the source adds to one finding. */
export interface Remedy {
  fix: Partial<Fix>;
  /** Empty when there is no patch. */
  steps: Step[];
  /** What happens, in the project's own names. */
  what?: string;
  /** The template line, serializer field or admin column behind the queries. */
  mention?: string;
}
