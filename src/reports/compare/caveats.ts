import { count, milliseconds } from "../../common/wording.ts";
import type { Side } from "./side.ts";

/** What makes two requests less than like for like, and what a saved report leaves unknown. */
export function caveats(before: Side, after: Side): string[] {
  const [was, is] = [before.request, after.request];
  const notes: string[] = [];
  if (was.method !== is.method || was.path !== is.path) notes.push("The requests differ in method or path.");
  if (before.exchange && after.exchange && before.exchange.queryParams !== after.exchange.queryParams)
    notes.push("The requests have different query strings.");
  if (Date.parse(is.startedAt) < Date.parse(was.startedAt)) notes.push("The second request is the older one.");
  if (was.queryCount !== is.queryCount && Math.abs(before.silkMs - after.silkMs) >= 1) {
    notes.push(
      `Silk's own work grows with the query count: about ${milliseconds(before.silkMs)} before and ${milliseconds(after.silkMs)} after. That part of the change is not there in production.`,
    );
  }
  for (const { request, exchange, shapes, findings, notes: own } of [before, after]) {
    notes.push(...own.map((note) => `Request ${request.id}: ${note}`));
    if (!exchange)
      notes.push(`Silk no longer has request ${request.id}, so its response and query string could not be compared.`);
    if (shapes.omitted + findings.omitted > 0) {
      notes.push(
        `The saved report leaves out ${count(shapes.omitted, "shape")} and ${count(findings.omitted, "finding")}, so one that only the other request lists may have been in both. Save it with --all to keep them.`,
      );
    }
  }
  return notes;
}
