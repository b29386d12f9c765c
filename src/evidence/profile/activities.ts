import { maxBy, sumBy } from "../../common/collections.ts";
import { type HotFunction, heaviestOfApp, isWorthNaming, type PythonProfile } from "./hot-functions.ts";

/** What a request does while Silk records no query. "add" is a many-to-many manager's. */
export type Activity =
  "insert" | "add" | "raw-sql" | "network" | "sleep" | "subprocess" | "hashing" | "imports" | "python";

export interface Measured {
  activity: Activity;
  ms: number;
  /** Null where the profile does not count them. */
  calls: number | null;
  /** The innermost function of the app that took at least as long. */
  under: HotFunction | null;
}

/** Matched against `file:function`. */
const SIGNS: [Activity, RegExp][] = [
  ["imports", /^<frozen importlib\._bootstrap>:_find_and_load$/],
  ["add", /^django\/db\/models\/fields\/related_descriptors\.py:_add_items$/],
  ["hashing", /^django\/contrib\/auth\/hashers\.py:(?:encode|verify)$/],
  ["subprocess", /^subprocess\.py:(?:run|call|communicate|wait)$|^:built-in method (?:posix|nt)\.system$/],
  [
    "network",
    /^(?:requests\/sessions|httpx\/_client|urllib\/request|urllib3\/connectionpool|http\/client|smtplib|django\/core\/mail\/backends\/smtp|botocore\/client|redis\/client|grpc\/_channel)\.py:(?:send|urlopen|getresponse|connect|sendmail|send_messages|_make_api_call|execute_command|_blocking)$/,
  ],
];
const SOCKET =
  /^socket\.py:(?:readinto|create_connection|getaddrinfo)$|^:method '(?:recv|recv_into|connect)' of '_socket/;
const DRIVER_ON_SOCKETS = /^(?:pymysql|pg8000|mysql\/connector)\//;
const FRAMEWORK = /^(?:django|rest_framework|jinja2|graphql|graphene\w*|asgiref)\//;
const MIN_SHARE = 0.4;
const MIN_INSERTS = 5;

/** What the profile shows to take much of `restMs`, the time outside the `dbMs` of the recorded queries. */
export function mainActivity(profile: PythonProfile, restMs: number, dbMs: number): Measured | null {
  const heaviest = (sign: RegExp): HotFunction | undefined =>
    maxBy(
      profile.functions.filter((one) => sign.test(`${one.file ?? ""}:${one.function}`)),
      ({ cumulativeMs }) => cumulativeMs,
    );
  const msOf = (sign: RegExp): number => heaviest(sign)?.cumulativeMs ?? 0;
  const measured = (activity: Activity, ms: number, calls: number | null): Measured[] =>
    ms >= restMs * MIN_SHARE ? [{ activity, ms: Math.min(ms, restMs), calls, under: holderOf(profile, ms) }] : [];
  const by = (activity: Activity, sign: RegExp): Measured[] =>
    measured(activity, msOf(sign), heaviest(sign)?.calls ?? 0);

  const inserts = heaviest(/^django\/db\/models\/base\.py:_do_insert$/);
  const saves = heaviest(/^django\/db\/models\/base\.py:_save_table$/);
  const insertMs = (saves?.calls === inserts?.calls ? saves : inserts)?.cumulativeMs ?? 0;
  const recordedMs = Math.max(dbMs, msOf(/^silk\/sql\.py:execute_sql$/));
  const cursorMs = msOf(/^django\/db\/backends\/utils\.py:_execute(?:many)?$/);
  const rawMs = cursorMs - recordedMs - msOf(/^django\/db\/models\/query\.py:_insert$/);
  const known = [
    ...SIGNS.flatMap(([activity, sign]) => by(activity, sign)).filter(
      ({ activity, calls }) => activity !== "add" || (calls ?? 0) >= MIN_INSERTS,
    ),
    ...(inserts && inserts.calls >= MIN_INSERTS ? measured("insert", insertMs, inserts.calls) : []),
    ...measured("raw-sql", rawMs, null),
  ];
  // A socket or a sleep may be part of any of those, as a client's wait before it retries is.
  const waits = [
    ...(heaviest(DRIVER_ON_SOCKETS) ? [] : measured("network", msOf(SOCKET), null)),
    ...by("sleep", /^:built-in method time\.sleep$/),
  ];
  const found = maxBy(known, ({ ms }) => ms) ?? waits[0];
  if (found) return found;

  // A view's time holds its queries, its imports and its templates, which are not its own work.
  const otherMs = Math.max(recordedMs, cursorMs) + msOf(/:_find_and_load$/);
  const workMs = sumBy(profile.functions, ({ file, ownMs }) => (FRAMEWORK.test(file ?? "") ? 0 : ownMs)) - otherMs;
  const hot = heaviestOfApp(profile);
  const ms = Math.min(workMs, hot?.cumulativeMs ?? 0, restMs);
  return hot && ms >= restMs * MIN_SHARE ? { activity: "python", ms, calls: hot.calls, under: hot } : null;
}

/** The text names no callers, but lists the functions by their time with all that they call, so the last is the innermost. */
function holderOf({ functions }: PythonProfile, ms: number): HotFunction | null {
  return functions.findLast((one) => one.cumulativeMs >= ms && isWorthNaming(one)) ?? null;
}
