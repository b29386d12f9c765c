import { InspectError } from "../common/errors.ts";
import type { Phrase } from "../common/vocabulary.ts";
import { clip } from "../common/wording.ts";
import type { RequestFilter, RequestRecord } from "../database/store/records.ts";
import { maskUrls } from "../evidence/mask/http.ts";
import type { Context } from "./context.ts";
import { lastMeant } from "./last.ts";
import { silkPrefix } from "./request.ts";
import { parseTarget, type Target } from "./target.ts";

export interface Resolved {
  /** Its totals may be missing. */
  record: RequestRecord;
  /** Set when the argument named one query. */
  queryId: number | null;
  silkBase: string | null;
  /** The newer requests that `last` did not take. */
  passedOver?: RequestRecord[];
}

const PATH_LIMIT = 190;
const CHOICES_SHOWN = 5;
/** Ids are printed this long, so a number of this length is taken as one first. */
const SHORT_ID_LENGTH = 8;
export const MAY_BE_DELETED: Phrase = (say) =>
  `Silk deletes old requests, or this may be another database: ${say.find()} lists what is here.`;

/** The request, and perhaps the query, that an argument names. */
export async function resolve(context: Context, argument: string): Promise<Resolved> {
  const target = parseTarget(argument);
  const resolved = await lookUp(context, target);
  if (resolved) return resolved;
  await requireRequests(context);
  throw notFound({ ...target, text: maskUrls(target.text) });
}

/** Only a SQLite file with a rollback journal is read without one snapshot. */
export function deletedMeanwhile(id: string): InspectError {
  return new InspectError("not-found", `Request ${id} was deleted while it was being read.`, MAY_BE_DELETED);
}

/** The error for filters that chose nothing. */
export async function noMatch(context: Context): Promise<InspectError> {
  await requireRequests(context);
  return new InspectError(
    "not-found",
    "No recorded request matches.",
    (say) => `Loosen the filters or the words; ${say.find()} alone lists the newest requests.`,
  );
}

async function requireRequests(context: Context): Promise<void> {
  if (await newest(context, {})) return;
  throw new InspectError(
    "not-found",
    "Silk has recorded no requests in this database.",
    "Check that SilkyMiddleware is in MIDDLEWARE, request the slow page, and try again.",
  );
}

async function lookUp(context: Context, target: Target): Promise<Resolved | null> {
  const whole = (record: RequestRecord | null): Resolved | null => record && { record, queryId: null, silkBase: null };
  if (target.last) {
    const meant = await lastMeant(context.store);
    return meant ? { ...meant, queryId: null, silkBase: null } : whole(await newestFinished(context, {}));
  }
  if (target.path === undefined) {
    const lookups = [() => byRow(context, "query", target.queryId), async () => whole(await byId(context, target))];
    if (target.text.length >= SHORT_ID_LENGTH) lookups.reverse();
    return (await lookups[0]?.()) ?? (await lookups[1]?.()) ?? null;
  }
  const silkBase = target.silkBase ?? null;
  const named = await byId(context, target);
  if (named) return { record: named, queryId: target.queryId ?? null, silkBase };
  const visited = await newestFinished(context, {
    paths: spellings(target.path),
    methods: target.method ? [target.method] : undefined,
  });
  if (visited || !isProfilePage(context, target)) return whole(visited);
  const linked = (await byRow(context, "query", target.queryId)) ?? (await byRow(context, "profile", target.profileId));
  return linked && { ...linked, silkBase };
}

/** `/profile/3/` is as likely a page of the app as one of Silk's. */
function isProfilePage(context: Context, { profileId, silkBase = "", path = "" }: Target): boolean {
  return (
    profileId !== undefined &&
    (path.includes("/sql") || /silk/i.test(silkBase) || silkBase.endsWith(silkPrefix(context)))
  );
}

async function byId({ store }: Context, { idPrefix }: Target): Promise<RequestRecord | null> {
  const records = idPrefix
    ? await store.requests({ idPrefix, withoutTotals: true, sort: "recent", limit: CHOICES_SHOWN + 1 })
    : [];
  if (records.length < 2) return records[0] ?? null;
  const choices = records
    .slice(0, CHOICES_SHOWN)
    .map(({ id, method, path }) => `${id}  ${method} ${clip(maskUrls(path), 60)}`);
  throw new InspectError(
    "ambiguous",
    `Several request ids start with ${idPrefix}.`,
    "Give more of the id.",
    records.length > CHOICES_SHOWN ? [...choices, "…"] : choices,
  );
}

async function byRow(context: Context, kind: "query" | "profile", id: number | undefined): Promise<Resolved | null> {
  const requestId = id === undefined ? null : await context.store.requestIdOf(kind, id);
  const record = requestId === null ? null : await newest(context, { idPrefix: requestId });
  return record && { record, queryId: kind === "query" ? (id ?? null) : null, silkBase: null };
}

async function newest({ store }: Context, filter: Partial<RequestFilter>): Promise<RequestRecord | null> {
  return (await store.requests({ ...filter, withoutTotals: true, sort: "recent", limit: 1 }))[0] ?? null;
}

async function newestFinished(context: Context, filter: Partial<RequestFilter>): Promise<RequestRecord | null> {
  return (await newest(context, { ...filter, finished: true })) ?? newest(context, filter);
}

/** With a closing slash too, and shortened in the middle as Silk stores a long path. */
function spellings(path: string): string[] {
  return (path.endsWith("/") ? [path] : [path, `${path}/`]).map((spelling) => {
    const characters = Array.from(spelling);
    return characters.length <= PATH_LIMIT
      ? spelling
      : `${characters.slice(0, 94).join("")}...${characters.slice(-93).join("")}`;
  });
}

function notFound({ text, idPrefix, queryId, path, method, profileId }: Target): InspectError {
  if (idPrefix) {
    const what =
      queryId !== undefined && path === undefined
        ? `No query or request has the id ${text}.`
        : `No request has the id ${idPrefix}.`;
    return new InspectError("not-found", what, MAY_BE_DELETED);
  }
  if (/\/silk\//.test(path ?? "")) {
    return profileId === undefined
      ? new InspectError(
          "usage",
          `${clip(text, 100)} is a page of Silk that names no request.`,
          (say) => `Open the request in Silk and paste that URL, or run ${say.find()}.`,
        )
      : new InspectError("not-found", `Silk has no profile ${profileId}.`, MAY_BE_DELETED);
  }
  return new InspectError(
    "not-found",
    `${clip(text, 100)} is not a Silk URL, and no ${method ? `${method} ` : ""}request to that path is recorded.`,
    (say) => `Request the page with Silk on, or search with ${say.find("--path <part of the path>")}.`,
  );
}
