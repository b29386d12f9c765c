import { type Finding, SEVERITIES } from "../../rules/finding.ts";

export const FAIL_ON = [...SEVERITIES, "never"] as const;
export type FailOn = (typeof FAIL_ON)[number];

export const DEFAULT_FAIL_ON: FailOn = "medium";

/** Unless a severity is asked for, python-heavy passes: a cold process or a busy runner is enough to cause it. */
export function isGrave({ rule, severity }: Finding, failOn: FailOn | undefined): boolean {
  if (failOn === undefined && rule === "python-heavy") return false;
  return FAIL_ON.indexOf(severity) >= FAIL_ON.indexOf(failOn ?? DEFAULT_FAIL_ON);
}
