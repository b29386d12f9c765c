import { UNPRINTABLE, unicodeEscape } from "../../common/unprintable.ts";
import { MASK } from "../mask/sensitive.ts";

/** A recorded request, as far as it can be sent again. */
export interface Replayable {
  method: string;
  origin: string;
  /** The path and query string, percent-encoded. */
  target: string;
  headers: Record<string, string>;
  body: string | null;
  status: number | null;
  queryCount: number;
  /** What will differ from the recorded request. */
  caveats: string[];
}

const HEADER_NAME = /^[\w-]+$/;
/** The client works these out for itself. */
const AUTOMATIC = /^(?:host|content-length|connection|accept-encoding|transfer-encoding)$/i;
const BROWSER_NOISE =
  /^(?:user-agent|sec-.*|upgrade-insecure-requests|dnt|priority|cache-control|pragma|origin|referer)$/i;
export const HIDDEN_BY_SILK = "********************";

function sendable({ headers, body }: Replayable): [string, string][] {
  return Object.entries(headers).filter(
    ([name, value]) =>
      HEADER_NAME.test(name) &&
      !AUTOMATIC.test(name) &&
      value !== "" &&
      !/[\r\n]/.test(value) &&
      value !== MASK &&
      value !== HIDDEN_BY_SILK &&
      (body !== null || name.toLowerCase() !== "content-type"),
  );
}

export function toCurl(request: Replayable): string {
  const { method, origin, target, body, caveats } = request;
  const how =
    method === "HEAD" ? ["--head"] : method === "GET" && body === null ? [] : [`--request ${shellWord(method)}`];
  const words = [
    `curl ${shellWord(origin + target)}`,
    ...how,
    ...sendable(request).map(([name, value]) => `--header ${shellWord(`${name}: ${value}`)}`),
    // Unlike --data, this never takes a leading @ for a file name.
    ...(body === null ? [] : [`--data-raw ${shellWord(body)}`]),
  ];
  return [...caveats.map((caveat) => `# ${caveat}`), words.join(" \\\n  ")].join("\n");
}

/** Quoted for bash and zsh, with nothing in it that a terminal would act on. */
function shellWord(text: string): string {
  if (text.search(UNPRINTABLE) < 0) return `'${text.replaceAll("'", "'\\''")}'`;
  const bytes = (character: string): string =>
    Array.from(Buffer.from(character), (byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("");
  return `$'${text.replaceAll("\\", "\\\\").replace(/['!]/g, bytes).replace(UNPRINTABLE, bytes)}'`;
}

export function toDjangoTest(request: Replayable): string {
  const { method, target, body, status, queryCount, caveats } = request;
  const headers = sendable(request).filter(([name]) => !BROWSER_NOISE.test(name));
  const contentType = headers.find(([name]) => name.toLowerCase() === "content-type")?.[1];
  const args = [
    pythonString(method),
    pythonString(target),
    ...(body === null ? [] : [`data=${pythonString(body)}`]),
    ...(contentType ? [`content_type=${pythonString(contentType)}`] : []),
    // As WSGI keys, which every version of Django's client takes.
    ...headers
      .filter(([name]) => name.toLowerCase() !== "content-type")
      .map(([name, value]) => `HTTP_${name.toUpperCase().replaceAll("-", "_")}=${pythonString(value)}`),
  ];
  return [
    "from django.test import TestCase, modify_settings",
    "",
    "",
    "# Silk's own queries would be counted too.",
    '@modify_settings(MIDDLEWARE={"remove": "silk.middleware.SilkyMiddleware"})',
    "class ReplayTest(TestCase):",
    "    def test_query_count(self):",
    "        # Create the rows that the request needs. Django also counts INSERTs and savepoints, which Silk does not.",
    ...caveats.map((caveat) => `        # ${caveat}`),
    `        with self.assertNumQueries(${queryCount}):`,
    "            response = self.client.generic(",
    ...args.map((argument) => `                ${argument},`),
    "            )",
    status === null
      ? "        self.assertLess(response.status_code, 500)"
      : `        self.assertEqual(response.status_code, ${status})`,
  ].join("\n");
}

function pythonString(text: string): string {
  return JSON.stringify(text).replace(UNPRINTABLE, unicodeEscape);
}
