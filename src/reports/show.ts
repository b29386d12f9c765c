import { isUtf8 } from "node:buffer";
import { pairsIn } from "../evidence/http/pairs.ts";
import { HIDDEN_BY_SILK, type Replayable, toCurl, toDjangoTest } from "../evidence/http/replay.ts";
import { decodeServerTiming } from "../evidence/http/server-timing.ts";
import { maskBody, maskHeader, maskParameter } from "../evidence/mask/http.ts";
import { MASK } from "../evidence/mask/sensitive.ts";
import { capList, capText } from "./caps.ts";
import type { Context } from "./context.ts";
import { Inspection } from "./inspection.ts";
import { recordedOrigin } from "./request.ts";
import type { Message, ShowReport } from "./schema/request-reports.ts";

export interface ShowOptions {
  bodies?: boolean;
  replay?: "curl" | "django-test";
}

const MAX_BODY_LENGTH = 4000;
const BODY_NOT_KEPT = /^(?:b')?Raw body (?:not available|exceeds)/;

export async function show(
  context: Context,
  argument: string,
  { bodies = false, replay }: ShowOptions = {},
): Promise<ShowReport> {
  const { reveal } = context;
  // The queries are read too, since they tell which values are secrets.
  const inspection = await Inspection.open(context, argument, { withBodies: true });
  const { request: record, messages, maskEchoes } = inspection;
  const masked = (headers: string): Record<string, string> =>
    Object.fromEntries(
      pairsIn(headers).map(([name, value]) => [name, reveal ? value : maskEchoes(maskHeader(name, value))]),
    );
  const readable = (body: Buffer | null): string | null =>
    body && isUtf8(body) ? (reveal ? body.toString() : maskEchoes(maskBody(body.toString()))) : null;
  const message = (headers: Record<string, string>, body: Buffer | null): Message => {
    const text = bodies ? readable(body) : null;
    const lines = capList(
      context,
      Object.entries(headers).map(
        ([name, value]) => [capText(context, name, 80), capText(context, value, 300)] as const,
      ),
      40,
      2500,
    ).shown;
    return {
      headers: Object.fromEntries(lines),
      body: text && capText(context, text, MAX_BODY_LENGTH),
      bodyBytes: bodies ? (body?.length ?? null) : null,
    };
  };

  const lost = BODY_NOT_KEPT.test(messages.rawBody ?? "");
  const sentBody = messages.rawBody && !lost && messages.rawBody !== "b''" ? Buffer.from(messages.rawBody) : null;
  const [sentHeaders, receivedHeaders] = [masked(record.headers), masked(messages.responseHeaders ?? "")];
  const timing = Object.entries(receivedHeaders).find(([name]) => name.toLowerCase() === "server-timing")?.[1] ?? "";
  const sent = {
    method: record.method,
    origin: recordedOrigin(record),
    target: targetOf(inspection),
    headers: sentHeaders,
    body: readable(sentBody),
  };
  const caveats = caveatsOn(sent, lost);
  const replayable: Replayable = { ...sent, status: record.status, queryCount: record.queryCount, caveats };
  return {
    request: inspection.summary,
    url: capText(context, sent.origin + sent.target, 1000),
    sent: message(sentHeaders, sentBody),
    received:
      record.status === null
        ? null
        : message(receivedHeaders, messages.responseRawBody ? Buffer.from(messages.responseRawBody, "base64") : null),
    serverTiming: capList(context, decodeServerTiming(timing), 20, 1500).shown,
    replay: replay === "curl" ? toCurl(replayable) : replay ? toDjangoTest(replayable) : null,
    notes: [...inspection.choiceNotes, ...caveats],
  };
}

function targetOf({ context, summary, messages, maskEchoes }: Inspection): string {
  const encode = (text: string): string => encodeURIComponent(Buffer.from(text).toString());
  const query = pairsIn(messages.queryParams).map(
    ([name, value]) => `${encode(name)}=${encode(context.reveal ? value : maskEchoes(maskParameter(name, value)))}`,
  );
  const path = summary.path.replace(/^\//, "").split("/").map(encode).join("/");
  return `/${path}${query.length > 0 ? `?${query.join("&")}` : ""}`;
}

function caveatsOn(sent: Pick<Replayable, "target" | "headers" | "body">, bodyLost: boolean): string[] {
  const everything = JSON.stringify(sent).replaceAll(encodeURIComponent(MASK), MASK);
  return [
    everything.includes(MASK) && "Secrets are masked; --reveal shows what Silk kept of them.",
    everything.includes(HIDDEN_BY_SILK) && "Silk did not store the values that it replaced with stars.",
    bodyLost && "Silk does not store the body of an upload.",
    /^[^?]{94,}\.\.\.[^?]{93,}/.test(sent.target) && "Silk cut the middle out of this long path.",
  ].filter((caveat) => caveat !== false);
}
