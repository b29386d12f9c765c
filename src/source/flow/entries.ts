import { findViews, type ViewCandidate } from "../django/find-view.ts";
import type { Models } from "../django/models.ts";
import type { Page, Reading } from "../frameworks/framework.ts";
import { FRAMEWORKS } from "../frameworks/index.ts";
import { callFunction, toCallable } from "./callables.ts";
import { bind, enter, readForSubclasses, readRecordedFunctions } from "./recorded-calls.ts";
import type { Recording } from "./recording.ts";
import { Run } from "./run.ts";
import { given, REQUEST } from "./values.ts";

const MAX_VIEWS = 4;
/** A view's methods for other requests than this one. */
const HANDLERS =
  /^(?:get|post|put|patch|delete|list|retrieve|create|update|partial_update|destroy|form_(?:in)?valid|perform_\w+|__\w+__)$/;

/** The ways into a page's code. There are several when views share a URL name and a path, and none when it is not found. */
export function readingsOf(models: Models, page: Page): Reading[] {
  for (const framework of FRAMEWORKS) {
    const readings = framework.pages?.(models, page);
    if (readings) return readings;
  }
  const candidates = findViews(models.codebase, page.viewName, page.path, page.frames).slice(0, MAX_VIEWS);
  return candidates.map((candidate) => (run) => enterView(run, candidate, page));
}

/** Reads from the view down, and then whatever else the recording shows to have run. */
export function readRequest(models: Models, recording: Recording, view: Reading | null, wide: boolean): Run {
  const run = readView(models, recording, view, wide);
  readRecordedFunctions(run);
  if (wide) {
    readOtherMethods(run);
    readForSubclasses(run);
  }
  return run;
}

export function readView(models: Models, recording: Recording, view: Reading | null, wide = false): Run {
  const run = new Run(models, FRAMEWORKS, recording, wide);
  if (view) run.attempt(() => view(run));
  return run;
}

export function enterView(run: Run, candidate: ViewCandidate, page: Page): void {
  if (run.ask((framework) => framework.enterView?.(run, candidate, page))) return;
  const { view } = candidate;
  if (view.is === "function") callFunction(run, toCallable(view.module, view.definition), given(REQUEST));
}

/** A template, a package's base class or `getattr()` may call any method of the view, and be gone before the query runs. */
function readOtherMethods(run: Run): void {
  const { view } = run;
  for (const owner of view?.lineage ?? [])
    for (const [name, binding] of owner.bindings) {
      if (binding.is !== "function" || HANDLERS.test(name) || view?.member(name)?.owner !== owner) continue;
      const isAction = binding.decorators.some((mark) => /\baction\(/.test(owner.module.source(mark)));
      if (!isAction && !run.entered.has(binding.body)) enter(run, bind(run, owner.module, binding, owner));
    }
}
