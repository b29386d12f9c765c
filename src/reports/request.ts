import { roundMs } from "../common/wording.ts";
import type { RequestRecord } from "../database/store/records.ts";
import { maskPath } from "../evidence/mask/path.ts";
import type { Checkout } from "../source/checkout.ts";
import { findSilkPrefix } from "../source/silk-prefix.ts";
import type { Context } from "./context.ts";
import type { Request } from "./schema/parts.ts";

// The Host header is a visitor's text, and goes into a link.
const HOST = /^(?:[\w.-]{1,253}|\[[\da-f:]+\])(?::\d{1,5})?$/i;
const DEFAULT_ORIGIN = "http://localhost:8000";

const prefixes = new WeakMap<Checkout, string>();

export function silkPrefix({ checkout }: Context): string {
  const prefix = prefixes.get(checkout) ?? findSilkPrefix(checkout) ?? "/silk/";
  prefixes.set(checkout, prefix);
  return prefix;
}

export function describeRequest(context: Context, record: RequestRecord, pastedBase: string | null = null): Request {
  const { id, method, path, view, status, startedAt, totalMs, dbMs, queryCount } = record;
  const url = `${silkBase(context, record, pastedBase)}request/${encodeURIComponent(id)}/`;
  return {
    id,
    method,
    path: context.reveal ? path : maskPath(path),
    view,
    status,
    startedAt,
    totalMs: totalMs === null ? null : roundMs(totalMs),
    dbMs: roundMs(dbMs),
    queryCount,
    url,
  };
}

function silkBase(context: Context, record: RequestRecord, pasted: string | null): string {
  const given = context.silkUrl ?? (pasted?.replace(/(?<=^|\/\/)[^/]*@/, "") || null);
  if (given === null) return recordedOrigin(record) + silkPrefix(context);
  const base = given.startsWith("/")
    ? recordedOrigin(record) + given
    : /^https?:\/\//i.test(given)
      ? given
      : `http://${given}`;
  const withSlash = base.endsWith("/") ? base : `${base}/`;
  // An origin alone says nothing of the prefix, unless it was pasted from Silk's own page.
  return context.silkUrl && /^https?:\/\/[^/]*\/$/i.test(withSlash)
    ? withSlash.slice(0, -1) + silkPrefix(context)
    : withSlash;
}

export function recordedOrigin({ headers }: RequestRecord): string {
  const header = (name: string): string => new RegExp(`"${name}": ?"([^"]*)"`, "i").exec(headers)?.[1] ?? "";
  const host = header("host");
  if (!HOST.test(host)) return DEFAULT_ORIGIN;
  const secure = header("x-forwarded-proto") === "https" || header("referer").startsWith(`https://${host}`);
  return `${secure ? "https" : "http"}://${host}`;
}
