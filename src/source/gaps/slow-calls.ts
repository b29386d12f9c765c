import type { Activity } from "../../evidence/profile/activities.ts";

const VERB = "(?:get|post|put|patch|delete|head|options|request|send|stream)";

/** By qualified name, with `()` for each call on the way. */
const SLOW_CALLS: [Activity, string][] = [
  ["network", `(?:requests|httpx)(?:\\.(?:Session|session|Client|AsyncClient)\\(\\))?\\.${VERB}`],
  ["network", `(?:aiohttp\\.ClientSession|urllib3\\.PoolManager)\\(\\)\\.${VERB}`],
  ["network", "urllib\\.request\\.url(?:open|retrieve)"],
  ["network", "http\\.client\\.HTTPS?Connection\\(\\)\\.getresponse"],
  ["network", "socket\\.(?:create_connection|getaddrinfo|gethostby\\w+|socket\\(\\)\\.(?:connect|recv))"],
  ["network", "smtplib\\.SMTP(?:_SSL)?\\(\\)\\.(?:sendmail|send_message)"],
  ["network", "django\\.core\\.mail\\.(?:send_(?:mass_)?mail|mail_admins|mail_managers|Email\\w+\\(\\)\\.send)"],
  ["network", "boto3\\.(?:Session\\(\\)\\.)?client\\(\\)\\.(?!generate_presigned|get_paginator|get_waiter)\\w+"],
  ["sleep", "(?:time|asyncio|gevent)\\.sleep"],
  ["subprocess", "subprocess\\.(?:run|call|check_call|check_output|Popen\\(\\)\\.(?:communicate|wait))|os\\.system"],
  ["hashing", "django\\.contrib\\.auth\\.hashers\\.(?:make|check)_password"],
  ["raw-sql", "django\\.db\\.connection(?:s\\[\\])?\\.cursor\\(\\)\\.(?:execute|executemany|callproc)"],
];
const PATTERNS = SLOW_CALLS.map(([activity, name]) => ({ activity, pattern: new RegExp(`^(?:${name})$`) }));
/** One such call takes a fraction of a millisecond. */
const SLOW_IN_A_LOOP =
  /^(?:redis\.(?:(?:Strict)?Redis(?:\.from_url)?|from_url)|django_redis\.get_redis_connection)\(\)\.(?!pipeline|lock|pubsub)\w+$/;

export function activityOfCall(name: string, inLoop: boolean): Activity | null {
  if (SLOW_IN_A_LOOP.test(name)) return inLoop ? "network" : null;
  return PATTERNS.find(({ pattern }) => pattern.test(name))?.activity ?? null;
}
