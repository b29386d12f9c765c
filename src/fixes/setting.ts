import type { Evidence } from "../evidence/evidence.ts";
import type { SourceReader } from "./source-reader.ts";

export interface Setting {
  evidence: Evidence;
  reader: SourceReader;
  /** Whether to search the whole project for other users of the code to be changed. */
  thorough: boolean;
}
