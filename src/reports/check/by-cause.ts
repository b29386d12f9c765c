import { groupBy, maxBy } from "../../common/collections.ts";
import { capList } from "../caps.ts";
import type { Context } from "../context.ts";
import { type Listed, listCauses } from "../list-causes.ts";
import type { CheckCause, CheckFinding } from "../schema/recording-reports.ts";
import type { Tracked } from "./tracker.ts";

type Member = CheckFinding & { tracked: Tracked };

const CAPS = { causes: 20, findings: 20 };

/** The gate and the baseline go by findings. This lists them under the causes that `investigate` gives, in their order. */
export function listByCause(findings: Member[], context: Context): Listed<CheckCause, CheckFinding> {
  const groups = groupBy(
    findings,
    ({
      tracked: {
        key,
        worst: { cause },
      },
    }) => (cause.findingCount > 1 ? JSON.stringify([cause.kind, cause.place ?? cause.message]) : key),
  );
  return listCauses(context, CAPS, {
    causes: Array.from(groups.values(), (members) => ({ cause: toCheckCause(members, context), members })),
    findings,
    present: ({ tracked: _, ...finding }) => finding,
  });
}

/** The first member is the gravest. */
function toCheckCause(members: Member[], context: Context): CheckCause {
  const { fails, baseline } = members[0] as Member;
  const { cause, request } = (maxBy(members, ({ tracked }) => tracked.worst.cause.count) as Member).tracked.worst;
  const endpoints = [...new Set(members.flatMap(({ tracked }) => [...tracked.endpoints]))].sort();
  return {
    ...cause,
    request,
    requestCount: Math.max(...members.map(({ requestCount }) => requestCount)),
    fails,
    baseline,
    endpoints: capList(context, endpoints, 3).shown,
    endpointCount: endpoints.length,
  };
}
