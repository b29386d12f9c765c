import { InspectError } from "../../common/errors.ts";
import type { Keywords } from "./keywords.ts";

export type Variables = Record<string, string | undefined>;

/** What a variable or a file says about a database, before anything is dialled. */
export interface Candidate {
  source: string;
  keywords: Keywords;
}

/** A place that yields nothing to dial, and why. */
export type DeadEnd =
  | { source: string; outcome: "absent" | "skipped"; reason: string }
  | { source: string; outcome: "failed" | "skipped"; target?: string; error: InspectError };

export function isDeadEnd<T extends object>(found: T | DeadEnd): found is DeadEnd {
  return "outcome" in found;
}

export function absent(source: string, reason: string): DeadEnd {
  return { source, outcome: "absent", reason };
}

/** One malformed value costs only its own candidate. */
export function orDeadEnd<T>(source: string, read: () => T): T | DeadEnd {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InspectError)) throw error;
    return { source, outcome: "failed", error };
  }
}
