import type { Vocabulary } from "../common/vocabulary.ts";
import type { ClassifiedFrame } from "../evidence/stack/origin.ts";
import type { Excerpt } from "../source/checkout.ts";

/** Why the local checkout may not show the line that ran; null when it does. */
export function sourceWarning(frame: ClassifiedFrame, excerpt: Excerpt | null, say: Vocabulary): string | null {
  if (!excerpt) {
    return frame.kind === "project"
      ? `${frame.file} is not in the local checkout; name the project's folder with ${say.source}`
      : null;
  }
  if (excerpt.matches !== false) return null;
  return excerpt.movedTo
    ? `${excerpt.file} has changed since the recording: line ${frame.line} is now line ${excerpt.movedTo}`
    : `${excerpt.file} has changed since the recording: line ${frame.line} no longer matches`;
}
