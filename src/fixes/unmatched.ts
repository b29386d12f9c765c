import type { Fix } from "../rules/finding.ts";
import type { Loop } from "../rules/loops/find-loops.ts";
import { addLookupAdvice } from "../rules/loops/implied-fix.ts";
import { alreadyLoaded } from "./already-made.ts";
import { guessByKeys } from "./by-keys.ts";
import { changeFor } from "./change.ts";
import { placeChange, placeOfSite } from "./edit-site.ts";
import { staleSource } from "./freshness.ts";
import { inferLookup } from "./infer.ts";
import type { Remedy } from "./remedy.ts";
import type { Setting } from "./setting.ts";

/** For a loop over a relation that no access in the source accounts for. */
export function unmatchedRemedy(loop: Loop, implied: Fix, setting: Setting): Remedy {
  const stale = staleSource([loop.origin], setting.reader);
  const byKeys = guessByKeys(loop, setting);
  const made = byKeys?.access && alreadyLoaded([byKeys.access], setting);
  const guess = stale ? null : byKeys;
  const change = guess?.access ? changeFor(guess.access) : null;
  // Beyond a to-many relation, nothing can be joined.
  const kind = implied.kind === "select_related" && change ? change.kind : implied.kind;
  const argument = change?.lookup ?? inferLookup(loop, setting.evidence);
  const snippet =
    argument && (kind === "select_related" || kind === "prefetch_related") ? `.${kind}("${argument}")` : null;
  const placement = kind && guess?.row.queryset ? placeChange({ kind }, guess.row.queryset, guess.run) : null;
  const edit = placement && placeOfSite(placement.target);
  const whyNoPatch =
    stale ?? (edit ? "the source does not show how this queryset's rows reach the loop" : whyUnmatched(loop, setting));
  const summary = kind === implied.kind ? implied.summary : addLookupAdvice(`${kind}`);
  return {
    fix: { kind, summary, argument, edit, snippet, inferred: argument !== null || edit !== null, whyNoPatch, ...made },
    steps: [],
    standsAlone: Boolean(made),
  };
}

function whyUnmatched({ origin }: Loop, { evidence, reader }: Setting): string {
  const { culprit } = origin;
  if (culprit ? reader.checkout.locate(culprit.file) : reader.viewRunsToward(origin).length > 0)
    return "the source does not show which queryset feeds the loop";
  if (culprit?.kind === "package") return `the loop runs in the installed package ${culprit.module.split("/")[0]}`;
  const hasProject = !culprit && reader.checkout.pythonFiles().length > 0;
  return hasProject
    ? `the view ${evidence.request.view} was not found in the project's URLs or source`
    : `its source was not found (name the project's folder with ${evidence.say.source})`;
}
