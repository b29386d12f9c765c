import { InspectError } from "../../common/errors.ts";
import { projectFiles } from "../../source/config-files.ts";
import type { CheckOptions } from "../check.ts";
import { readBaseline } from "./baseline-file.ts";
import { changedFiles } from "./changed-files.ts";
import type { Config } from "./config.ts";
import type { FailOn } from "./gate.ts";

export interface GateSettings {
  failOn?: FailOn;
  maxQueries?: number;
  maxRepeats?: number;
  maxMs?: number;
  config?: string;
  baseline?: string;
  changedSince?: string;
}

/** The settings on top of the project's config file, with the baseline and the changed files read. */
export async function checkOptions(given: GateSettings, root: string): Promise<CheckOptions> {
  const { failOn, budget, endpoints } = await configOf(given, root);
  return {
    failOn: given.failOn ?? failOn,
    budget: {
      queries: given.maxQueries ?? budget.queries,
      repeats: given.maxRepeats ?? budget.repeats,
      ms: given.maxMs ?? budget.ms,
    },
    endpoints,
    baseline: given.baseline === undefined ? undefined : readBaseline(given.baseline),
    changed: given.changedSince === undefined ? undefined : changedFiles(root, given.changedSince),
  };
}

async function configOf({ config }: GateSettings, root: string): Promise<Config> {
  const found = config === undefined ? projectFiles(root, ["silk-inspect.yaml", "silk-inspect.yml"]) : [config];
  if (found.length > 1)
    throw new InspectError("ambiguous", "There are several config files.", "Name one with --config.", found);
  return found[0] === undefined ? { budget: {}, endpoints: [] } : (await import("./config.ts")).readConfig(found[0]);
}
