import type { Origin } from "../../evidence/evidence.ts";
import type { Frame } from "../../evidence/stack/parse.ts";

const SINGLE_QUERY_CALL = /\.(?:count|exists|first|last|aggregate|get)\(/g;

export function framesKey(frames: Frame[]): string {
  return frames.map((frame) => `${frame.file}:${frame.line}`).join("\n");
}

/** Equal for the queries of one calling line, whoever called it. Null for a line that renders a whole template or serializer. */
export function callingLineKey({ frames, culprit, call }: Origin): string | null {
  return culprit && call.via === null ? framesKey(frames.slice(0, frames.indexOf(culprit) + 1)) : null;
}

/** Whether the calling line spells out just one query, so that its shapes are variants of a queryset built elsewhere. */
export function isSingleCall({ frames, culprit, call }: Origin): boolean {
  const calls = culprit === frames[call.entry + 1] ? culprit?.code?.match(SINGLE_QUERY_CALL) : null;
  return calls?.length === 1 && calls[0] === `.${call.trigger}(`;
}
