import { mainTable } from "../evidence/sql/outline.ts";
import type { Fix } from "../rules/finding.ts";
import { findFeeder } from "../rules/loops/feeder.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import { staleSource } from "./freshness.ts";
import { inferLookup } from "./infer.ts";
import type { Remedy } from "./remedy.ts";
import type { Setting } from "./setting.ts";

/** For a loop over a relation whose rows could not be traced. */
export function unmatchedRemedy(loop: Loop, { kind }: Fix, setting: Setting): Remedy {
  const { evidence, reader } = setting;
  const feeder = findFeeder(loop, evidence)?.query ?? loop.first;
  // Where the models are at hand they have had their say, and a guess from column names would overrule them.
  const argument = reader.models.forTable(mainTable(feeder) ?? "")?.class ? null : inferLookup(loop, evidence);
  const snippet =
    argument && (kind === "select_related" || kind === "prefetch_related") ? `.${kind}("${argument}")` : null;
  const whyNoPatch = staleSource([loop.origin], reader) ?? whyUntraced(loop, setting);
  return { fix: { argument, edit: null, snippet, inferred: argument !== null, whyNoPatch }, steps: [] };
}

export function whyUntraced({ origin: { culprit } }: Loop, { evidence, reader }: Setting): string {
  if (culprit ? reader.checkout.locate(culprit.file) : reader.readings.length > 0)
    return "the source does not show which queryset feeds the loop";
  if (culprit?.kind === "package") return `the loop runs in the installed package ${culprit.module.split("/")[0]}`;
  const hasProject = !culprit && reader.checkout.pythonFiles().length > 0;
  return hasProject
    ? `the view ${evidence.request.view} was not found in the project's URLs or source`
    : `its source was not found (name the project's folder with ${evidence.say.source})`;
}
