import { InspectError } from "./errors.ts";

const MOST_NAMED = 3;
const OPENING = "A bug in silk-inspect left out";

const setbacks = new WeakMap<object, Set<string>>();
let containing = true;

/** For `--debug`, which is there to show where a fault is. */
export function stopContaining(): void {
  containing = false;
}

/**
 * Does the work on one item of a request, so that a bug in it costs only that item. `what` names the item in a note.
 * The error's message stays out of the note, since it may quote a secret.
 */
export function contain<Result>(request: object, what: string, work: () => Result, instead: NoInfer<Result>): Result {
  try {
    return work();
  } catch (error) {
    rethrowUnlessContained(error);
    setbacks.set(request, (setbacks.get(request) ?? new Set<string>()).add(what));
    return instead;
  }
}

export function rethrowUnlessContained(error: unknown): void {
  if (!containing || error instanceof InspectError) throw error;
}

export function isSetbackNote(note: string): boolean {
  return note.startsWith(OPENING);
}

export function setbackNotes(request: object): string[] {
  const items = [...(setbacks.get(request) ?? [])];
  if (items.length === 0) return [];
  const more = items.length > MOST_NAMED ? ` and ${items.length - MOST_NAMED} more` : "";
  return [`${OPENING} ${items.slice(0, MOST_NAMED).join(", ")}${more}. --debug shows where.`];
}
