import { InspectError } from "./errors.ts";

const MOST_NAMED = 3;

let containing = true;

/** For `--debug`, which is there to show where a fault is. */
export function stopContaining(): void {
  containing = false;
}

export function rethrowUnlessContained(error: unknown): void {
  if (!containing || error instanceof InspectError) throw error;
}

/** What bugs of ours have cost one request's report. */
export class Bugs {
  private readonly leftOut = new Set<string>();

  /**
   * Does the work on one item, so that a bug in it costs only that item. `what` names the item in a note.
   * The error's message stays out of the note, since it may quote a secret.
   */
  contain<Result>(what: string, work: () => Result, instead: NoInfer<Result>): Result {
    try {
      return work();
    } catch (error) {
      rethrowUnlessContained(error);
      this.leftOut.add(what);
      return instead;
    }
  }

  notes(): string[] {
    const items = [...this.leftOut];
    if (items.length === 0) return [];
    const more = items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : "";
    return [`A bug in silk-inspect left out ${items.slice(0, MOST_NAMED).join(", ")}${more}. --debug shows where.`];
  }
}
