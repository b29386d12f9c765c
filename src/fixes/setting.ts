import type { Evidence } from "../evidence/evidence.ts";
import type { SourceReader } from "../source/trace/source-reader.ts";
import type { Tracer } from "../source/trace/tracer.ts";

export interface Setting {
  evidence: Evidence;
  reader: SourceReader;
  tracer: Tracer;
  /** Whether to search the whole project for other users of the code to be changed. */
  thorough: boolean;
}
