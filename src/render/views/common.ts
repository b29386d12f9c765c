import { clip, milliseconds, queryCount, thousands } from "../../common/wording.ts";
import type { Place } from "../../evidence/place.ts";
import { brief } from "../../evidence/sql/brief.ts";
import type { Explanation, Request, Time } from "../../reports/schema/parts.ts";
import {
  type Block,
  bad,
  code,
  dim,
  link,
  paragraph,
  type Span,
  type Suggestion,
  strong,
  type Text,
  warn,
} from "../document.ts";

const BAR_CELLS = 20;

export function shortId({ id }: Pick<Request, "id">): string {
  // The id goes into a command that the user may paste into a shell.
  return id.replace(/[^\da-f]/gi, "").slice(0, 8);
}

export function statusSpan({ status, totalMs }: Request): Span {
  if (status === null) return warn(totalMs === null ? "unfinished" : "no response");
  return status >= 400 ? bad(String(status)) : String(status);
}

export function requestHeader(request: Request): Block[] {
  const { method, path, totalMs, dbMs, url } = request;
  const queries =
    request.queryCount > 0 ? `${milliseconds(dbMs)} in ${queryCount(request.queryCount)}` : "no recorded queries";
  const times = totalMs === null ? "" : `  ${milliseconds(totalMs)}, ${queries}`;
  return [
    { type: "title", text: [strong(`${method} ${path}`), "  ", statusSpan(request), times] },
    paragraph(link(url)),
  ];
}

export function sqlSpan(shape: string, length = 240): Span {
  return code(clip(brief(shape), length));
}

export function placeSpans(place: Place | null, via: string | null = null): Span[] {
  if (!place) return [dim(via ? `no app frame (${via})` : "no app frame")];
  return place.function ? [place, ` in ${place.function}`] : [place];
}

/** The line that ran some queries, with the template line or serializer field that asked for them. */
export function callerSpans({
  location,
  via,
  mention,
}: { location: Place | null; via: string | null } & Pick<Explanation, "mention">): Span[] {
  if (!mention) return placeSpans(location, via);
  return location ? [...placeSpans(location), `, for ${mention.text}`] : [mention.text];
}

/** One bar for the request's time: queries, Silk's own work, and the rest. */
export function timeBar({ totalMs, dbMs, restMs, silkMs }: Time): Text | null {
  if (!totalMs || restMs === null || silkMs === null) return null;
  const cells = (ms: number): number => Math.min(BAR_CELLS, Math.round((BAR_CELLS * ms) / totalMs));
  const bar = "█"
    .repeat(cells(dbMs))
    .padEnd(cells(dbMs + silkMs), "▒")
    .padEnd(BAR_CELLS, "░");
  return [
    bar,
    `  queries ${milliseconds(dbMs)}, Silk about ${milliseconds(silkMs)}, other ${milliseconds(restMs - silkMs)}`,
  ];
}

export function moreLine(omitted: number, what: string, how = "--all shows them"): Block[] {
  return omitted > 0 ? [paragraph(dim(`${thousands(omitted)} more ${what}; ${how}.`))] : [];
}

/** The end of every report: further facts, what is absent, and the next command. */
export function footer(notes: string[], next: Suggestion | string | null, facts: [string, Text][] = []): Block[] {
  const rows: [string, Text][] = [...facts, ...notes.map((note): [string, Text] => ["note", note])];
  if (next) return [{ type: "facts", rows, indented: false, next: typeof next === "string" ? { words: next } : next }];
  return rows.length > 0 ? [{ type: "facts", rows, indented: false }] : [];
}
