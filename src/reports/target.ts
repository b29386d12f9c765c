import { InspectError } from "../common/errors.ts";
import { clip } from "../common/wording.ts";
import { maskUrls } from "../evidence/mask/http.ts";

/** The things that one pasted argument could name. Several can be set: `4711` is a query id or the start of a request id. */
export interface Target {
  text: string;
  last?: true;
  idPrefix?: string;
  queryId?: number;
  profileId?: number;
  path?: string;
  method?: string;
  /** What stood before `request/` or `profile/` in a Silk URL. */
  silkBase?: string;
}

const UUID = "[\\da-f]{8}-?(?:[\\da-f]{4}-?){3}[\\da-f]{12}";
const REQUEST_PAGE = new RegExp(
  `^(|.*?/)request/(${UUID}|[\\da-f-]{4,35})(?:/(?:raw|profiling|cprofile|pyprofile|json|profile/\\d+|(?:profile/\\d+/)?sql(?:/(\\d+))?))?/?$`,
  "i",
);
const PROFILE_PAGE = /^(|.*?\/)profile\/(\d+)(?:\/sql(?:\/(\d+))?)?\/?$/;
const ORIGIN = /^(?:https?:\/\/[^/]*|(?:localhost|[\w-]+(?:\.[\w-]+)+|\[[\da-f:]+\])(?::\d+)?(?=\/)|[\w-]+:\d+(?=\/))/i;
/** Twice the longest request line that nginx takes. */
const MAX_LENGTH = 16_384;
const MAX_ID = 2 ** 53;

export function parseTarget(argument: string): Target {
  if (argument.length > MAX_LENGTH)
    throw new InspectError(
      "usage",
      `"${clip(argument, 60)}" is too long to name a request.`,
      "Leave out the query string.",
    );
  const text = unwrap(argument);
  if (text.toLowerCase() === "last") return { text, last: true };
  if (/^[\da-f][\da-f-]{0,35}$/i.test(text)) return { text, idPrefix: dashed(text), queryId: rowId(text) };

  const [, method, address = text] = /^([A-Za-z]{3,7}) +(\S+)(?: HTTP\/[\d.]+)?$/.exec(text) ?? [];
  const location = address.replace(/[?#].*$/s, "");
  const origin = ORIGIN.exec(location)?.[0] ?? "";
  if (!location.includes("/")) {
    throw new InspectError(
      "usage",
      `"${clip(maskUrls(text), 80)}" is not a request id, a Silk URL or a path.`,
      (say) => `Paste the request's Silk URL, give a path such as /api/items/, or search with ${say.find("<words>")}.`,
    );
  }
  const rest = location.slice(origin.length);
  const target: Target = {
    text,
    path: decode(rest.startsWith("/") ? rest : `/${rest}`),
    method: method?.toUpperCase(),
  };
  const [, requestBase, id, queryOfRequest] = REQUEST_PAGE.exec(location) ?? [];
  if (id) return { ...target, idPrefix: dashed(id), queryId: rowId(queryOfRequest), silkBase: requestBase };
  const [, profileBase, profile, queryOfProfile] = PROFILE_PAGE.exec(location) ?? [];
  return profile
    ? { ...target, profileId: rowId(profile), queryId: rowId(queryOfProfile), silkBase: profileBase }
    : target;
}

/** Takes off what chat, Markdown and prose put around a URL. */
function unwrap(argument: string): string {
  const link = /\]\((\S+)\)/.exec(argument)?.[1] ?? argument;
  return link
    .trim()
    .replace(/^["'`<\u201c\u2018({]+/, "")
    .replace(/(?:["'`>\u201d\u2019)}]+[.,;]?|(?<=\/)[.,;])$/, "")
    .trim();
}

function dashed(id: string): string {
  const hex = id.toLowerCase().replaceAll("-", "");
  return [hex.slice(0, 8), hex.slice(8, 12), hex.slice(12, 16), hex.slice(16, 20), hex.slice(20)]
    .filter(Boolean)
    .join("-");
}

function rowId(text: string | undefined): number | undefined {
  return text && /^[1-9]\d*$/.test(text) && Number(text) < MAX_ID ? Number(text) : undefined;
}

function decode(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
