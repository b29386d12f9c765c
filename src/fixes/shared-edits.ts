import { groupBy } from "../common/collections.ts";
import { listOf, queryCount, thousands } from "../common/wording.ts";
import type { SharedEdit } from "../rules/causes/cause.ts";
import type { Detected, Fix } from "../rules/finding.ts";
import { birthOf } from "../source/flow/values.ts";
import type { Change } from "./change.ts";
import type { PatchStep } from "./patch-step.ts";
import { predictQueries } from "./prediction.ts";
import type { Setting } from "./setting.ts";
import { snippetFor, summarise } from "./summary.ts";

type QueryStep = Exclude<PatchStep, { is: "index" }>;

const NAMED_LOOKUPS = 3;

interface Planned {
  finding: Detected;
  steps: QueryStep[];
}

/** The findings that add lookups to one queryset, as one edit. Those that have no patch, for one reason, make one too. */
export function sharedEdits(all: { finding: Detected; steps: PatchStep[] }[], setting: Setting): SharedEdit[] {
  const planned = all
    .map(({ finding, steps }): Planned => ({ finding, steps: steps.filter((step) => step.is !== "index") }))
    .filter(({ steps }) => steps.length > 0);
  return [...groupBy(planned, ({ steps }) => steps[0] && birthOf(steps[0].queryset)).values()]
    .flatMap((same) => [...groupBy(same, ({ finding }) => finding.fix.whyNoPatch).values()])
    .filter((same) => same.length > 1)
    .map((same) => toSharedEdit(same, setting));
}

function toSharedEdit(planned: Planned[], setting: Setting): SharedEdit {
  const findings = planned.map(({ finding }) => finding);
  // In one order, since that of the findings depends on their timing.
  const steps = planned
    .flatMap((one) => one.steps)
    .sort((a, b) => b.change.kind.localeCompare(a.change.kind) || a.change.lookup.localeCompare(b.change.lookup))
    .sort((a, b) => Number(a.is === "undefer") - Number(b.is === "undefer"));
  const first = steps[0] as QueryStep;
  const changes = outermostChanges(steps.map(({ change }) => change));
  const { fix } = (
    planned.find((one) => one.steps.includes(first) && one.finding.fix.snippet) ?? (planned[0] as Planned)
  ).finding;
  const snippet = snippetFor(changes, steps);
  const merged: Fix = {
    ...fix,
    kind: first.change.kind,
    argument: first.change.lookup,
    summary: summarise(
      changes,
      steps.map((step) => ({ step, edit: null })),
    ),
    snippet: snippet && setting.evidence.maskSource(snippet),
    effect: fix.patchable ? effectOf(steps, setting) : null,
  };
  const lookups = [...new Set(changes.map(({ lookup }) => lookup))];
  const loaded = lookups.length > NAMED_LOOKUPS ? `${lookups.length} relations` : listOf(lookups);
  return {
    findings,
    message: `N+1: the ${first.queryset.model.name} rows load ${loaded} one row at a time`,
    fix: merged,
  };
}

/** "a__b" loads "a" too. */
function outermostChanges(changes: Change[]): Change[] {
  const extendsIt = (other: Change, { kind, lookup }: Change): boolean =>
    kind !== "undefer" && other.kind === kind && other.lookup.startsWith(`${lookup}__`);
  return changes.filter((change) => !changes.some((other) => extendsIt(other, change)));
}

function effectOf(steps: QueryStep[], setting: Setting): string | null {
  const { bugs, queries } = setting.evidence;
  const after = bugs.contain<number | null>(
    "the expected count of queries",
    () => predictQueries(steps, setting),
    null,
  );
  return after === null ? null : `The request's ${queryCount(queries.length)} become ${thousands(after)}`;
}
