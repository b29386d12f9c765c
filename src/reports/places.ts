import type { Finding, Place } from "../rules/finding.ts";

const MENTION = /, ((?:(?!, )[^;])+):(\d+)(?=; |$)/g;

/** A finding's lines: the one that ran the query, the one to change, then any template, serializer or admin line. */
export function placesOf({ location, fix, evidence }: Finding): Place[] {
  const mentioned = evidence
    .filter(({ kind }) => kind === "source")
    .flatMap(({ text }) => [...text.matchAll(MENTION)])
    .map(([, file = "", line]) => ({ file, line: Number(line), function: null }));
  return [location, fix.edit, ...mentioned].filter((place) => place !== null);
}
