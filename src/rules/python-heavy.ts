import { roundMs } from "../common/wording.ts";
import type { Evidence } from "../evidence/evidence.ts";
import { mainActivity } from "../evidence/profile/activities.ts";
import { type Detected, severityOf } from "./finding.ts";
import { recordedAccount } from "./gaps/accounts.ts";
import { longGaps } from "./gaps/long-gaps.ts";
import { heavySplit } from "./time-split.ts";

/** Most of the request is neither a recorded query nor Silk's own work. */
export function pythonHeavy(evidence: Evidence): Detected[] {
  const split = heavySplit(evidence);
  if (!split || evidence.series.some(({ first }) => evidence.originOf(first).call.debugPage)) return [];
  const ms = split.restMs - split.silkMs;
  const measured = evidence.profile && mainActivity(evidence.profile, ms, split.dbMs);
  const gap = { ms, totalMs: split.totalMs, gaps: longGaps(evidence, split), measured };
  const { message, savedMs, ...account } = recordedAccount(gap, evidence);
  return [
    {
      rule: "python-heavy",
      // By the time, explained or not: `check --fail-on` promises to fail on it.
      severity: severityOf(ms, 1),
      message,
      count: 0,
      totalMs: roundMs(ms),
      savedMs,
      sql: null,
      queryIds: [],
      ...account,
      basis: { gap },
    },
  ];
}
