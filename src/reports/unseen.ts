// Why a recording may not hold the work of the page that the user meant.
import type { RequestRecord } from "../database/store/records.ts";
import { pairsIn } from "../evidence/http/pairs.ts";
import type { LoadedRequest } from "../evidence/loaded-request.ts";
import { loadParser } from "../python/parser.ts";
import type { Checkout } from "../source/checkout.ts";
import type { Unseen } from "./schema/parts.ts";

type Header = (name: string) => string | undefined;

export async function unseenWork(loaded: LoadedRequest, checkout: Checkout): Promise<Unseen | null> {
  const { request, messages } = loaded;
  const { status, method } = request;
  const header: Header = (wanted) =>
    pairsIn(messages.responseHeaders ?? "").find(([name]) => name.toLowerCase() === wanted)?.[1];
  if (status === null) return null;
  if (status >= 500) return "failed";
  if (status >= 400) return "refused";
  if (status === 304) return "not-modified";
  if (status >= 300) return redirection(request, header("location") ?? "");
  const owesBody = (status === 200 || status === 206) && method !== "HEAD";
  return owesBody && !messages.hasResponseBody ? streaming(loaded, header, checkout) : null;
}

function redirection({ status, method, path }: RequestRecord, location: string): Unseen | null {
  // A login page is told where to send the visitor back to.
  const parameters = new URLSearchParams(location.split("?").slice(1).join("?"));
  const comesBack = [...parameters.values()].some((value) => pathOf(value) === path);
  if (comesBack) return "sent-to-login";
  // A form that has done its work redirects too.
  const didItsWork = method !== "GET" && method !== "HEAD" && (status === 302 || status === 303);
  return didItsWork ? null : "redirected";
}

function pathOf(url: string): string {
  const path = url.replace(/^https?:\/\/[^/]*|[?#].*/gs, "");
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** Silk keeps no body when it is streamed, but neither when it is empty or over the size limit. */
async function streaming({ request, bugs }: LoadedRequest, header: Header, checkout: Checkout): Promise<Unseen | null> {
  const [type, length] = [header("content-type"), header("content-length")];
  if (type === undefined || length === "0") return null;
  if (type.startsWith("text/event-stream")) return "streamed";
  const [{ codebaseOf }, { viewStreams }] = await Promise.all([
    import("../source/code/codebase.ts"),
    import("../source/django/streaming.ts"),
    loadParser(),
  ]);
  const { view, path, method } = request;
  const streams =
    view === null
      ? null
      : bugs.contain("the view's response", () => viewStreams(codebaseOf(checkout), { view, path, method }), null);
  if (streams) return "streamed";
  // Django gives a length to a whole body and to a file, and to nothing that is made as it is sent.
  if (length !== undefined) return null;
  return streams === null || header("content-disposition") !== undefined ? "perhaps-streamed" : null;
}
