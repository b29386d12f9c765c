import type { Place } from "../evidence/place.ts";
import type { Finding } from "../rules/finding.ts";

/** A finding's lines: the one that ran the query, the one to change, then any template, serializer or admin line. */
export function placesOf({ location, fix, evidence }: Finding): Place[] {
  const mentioned = evidence.flatMap(({ places }) => places ?? []);
  return [location, fix.edit, ...mentioned].filter((place) => place !== null);
}
