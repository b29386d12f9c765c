import type { Place } from "./place.ts";

export function onSameLine(one: Place | null | undefined, other: Place | null | undefined): boolean {
  return Boolean(one) && one?.file === other?.file && one?.line === other?.line;
}
