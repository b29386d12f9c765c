import type { Fix } from "../rules/finding.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import { staleSource } from "./freshness.ts";
import { inferLookup } from "./infer.ts";
import type { Remedy } from "./remedy.ts";
import type { Setting } from "./setting.ts";

/** For a loop over a relation that no access in the source accounts for. */
export function unmatchedRemedy(loop: Loop, implied: Fix, setting: Setting): Remedy {
  const argument = inferLookup(loop, setting.evidence);
  const snippet =
    argument && (implied.kind === "select_related" || implied.kind === "prefetch_related")
      ? `.${implied.kind}("${argument}")`
      : null;
  const whyNoPatch = staleSource([loop.origin], setting.reader) ?? whyUnmatched(loop, setting);
  return { fix: { argument, snippet, inferred: argument !== null, whyNoPatch }, steps: [] };
}

function whyUnmatched({ origin }: Loop, { evidence, reader }: Setting): string {
  const { culprit } = origin;
  if (culprit ? reader.checkout.locate(culprit.file) : reader.viewRunsToward(origin).length > 0)
    return "the source does not show which queryset feeds the loop";
  if (culprit?.kind === "package") return `the loop runs in the installed package ${culprit.module.split("/")[0]}`;
  const hasProject = !culprit && reader.checkout.pythonFiles().length > 0;
  return hasProject
    ? `the view ${evidence.request.view} is not in the project's source`
    : "its source was not found (name the project's folder with --source)";
}
