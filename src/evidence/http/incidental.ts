import type { RequestRecord } from "../../database/store/records.ts";
import { pairsIn } from "./pairs.ts";

/** Asked for at a fixed place, whether the site has it or not. */
const PROBE =
  /\/(?:favicon[^/]*\.(?:ico|png|svg)|apple-touch-icon[^/]*\.png|browserconfig\.xml|robots\.txt|[^/]+\.(?:m?js|css)\.map)$|^\/\.well-known\//i;
const STATIC_FILE =
  /\.(?:css|m?js|wasm|ico|png|jpe?g|gif|svg|webp|avif|woff2?|[ot]tf|eot|mp[34]|webm|ogg|webmanifest)$|\/manifest\.json$/i;
/** Django's JavaScript catalogue, the debug toolbar, and the reloaders of Django and webpack. */
const TOOL_PATH = /\/(?:jsi18n|__debug__|__reload__|__webpack_hmr)(?:\/|$)/;
const FILE_VIEW = /^django\.(?:views\.static|contrib\.staticfiles\.views)\.serve$|(?:^|:)javascript-catalog$/;
/** The values of Sec-Fetch-Dest for what a page's markup loads. */
const PART_OF_A_PAGE = /^(?:image|style|script|font|manifest|audio|video|track|(?:service|shared)?worker)$/;

/** What middleware runs for any request: the session, the user, the site and a redirect. */
const MAX_IDLE_QUERIES = 4;
const MAX_IDLE_DB_MS = 100;
const MAX_IDLE_MS = 500;

/** Whether a browser or a development tool asked for this by itself, and the app did no real work for it. */
export function isIncidental(request: RequestRecord): boolean {
  const { method, path, view, status } = request;
  const headers = new Map(pairsIn(request.headers).map(([name, value]) => [name.toLowerCase(), value]));
  const destination = headers.get("sec-fetch-dest") ?? "";
  if (method === "OPTIONS") return headers.has("access-control-request-method") && isIdle(request);
  // A file that was opened in a tab of its own is the page.
  if ((method !== "GET" && method !== "HEAD") || destination === "document") return false;
  // The queries of a probe that missed are those of the site's 404 page.
  if (PROBE.test(path)) return status === 404 || isIdle(request);
  const isAsset =
    PART_OF_A_PAGE.test(destination) || STATIC_FILE.test(path) || TOOL_PATH.test(path) || FILE_VIEW.test(view ?? "");
  return isAsset && isIdle(request);
}

function isIdle({ status, queryCount, dbMs, totalMs }: RequestRecord): boolean {
  return (status ?? 0) < 500 && queryCount <= MAX_IDLE_QUERIES && dbMs < MAX_IDLE_DB_MS && (totalMs ?? 0) < MAX_IDLE_MS;
}
