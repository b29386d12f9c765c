import { flatten } from "../../python/ast.ts";
import { findViews, type ViewCandidate } from "../django/find-view.ts";
import type { Models } from "../django/models.ts";
import type { Page, Reading } from "../frameworks/framework.ts";
import { FRAMEWORKS } from "../frameworks/index.ts";
import { memberOf } from "./attributes.ts";
import { callFunction, callValue, toCallable } from "./callables.ts";
import { OutOfSteps, Run } from "./run.ts";
import { given, NO_LOADING, newView, REQUEST, type Value } from "./values.ts";

const MAX_VIEWS = 4;

/** What a stack shows of the framework. */
export type Entry = Omit<Page, "viewName" | "path">;

/** Readings of the view that Silk named. */
export function* readViews(models: Models, viewName: string, path: string, entry: Entry): Generator<Run> {
  const page = { ...entry, viewName, path };
  for (const reading of readingsOf(models, page)) yield read(models, reading);
}

function readingsOf(models: Models, page: Page): Reading[] {
  for (const framework of FRAMEWORKS) {
    const readings = framework.pages?.(models, page);
    if (readings) return readings;
  }
  const candidates = findViews(models.codebase, page.viewName, page.path, page.frames).slice(0, MAX_VIEWS);
  return candidates.map((candidate) => (run) => enterView(run, candidate, page));
}

/** A reading of the function that holds a line, with nothing known of its arguments. */
export function readFunctionAt(models: Models, file: string, line: number): Run | null {
  const module = models.codebase.module(file);
  const holds = ({ from, to }: { from: number; to: number }): boolean =>
    module !== null && module.lineAt(from) <= line && line <= module.lineAt(to);
  const outer = flatten(module?.body ?? []).find(holds);
  if (module && outer?.is === "function")
    return read(models, (run) =>
      callFunction(
        run,
        toCallable(module, outer),
        given(...(outer.parameters[0]?.name === "request" ? [REQUEST] : [])),
      ),
    );
  const method = outer?.is === "class" ? flatten(outer.body).find(holds) : undefined;
  if (!module || outer?.is !== "class" || method?.is !== "function") return null;
  const type = models.codebase.classOf(module, outer);
  const model = models.of(type);
  const self: Value = model
    ? { is: "row", model, queryset: null, loading: NO_LOADING, path: [], many: true, from: null }
    : newView(type);
  return read(models, (run) => {
    if (!model) run.view = type;
    const member = memberOf(run, type, method.name, self);
    if (member?.is === "function")
      callValue(run, member, given(...(method.parameters[1]?.name === "request" ? [REQUEST] : [])));
  });
}

function enterView(run: Run, candidate: ViewCandidate, page: Page): void {
  if (run.ask((framework) => framework.enterView?.(run, candidate, page))) return;
  const { view } = candidate;
  if (view.is === "function") callFunction(run, toCallable(view.module, view.definition), given(REQUEST));
}

function read(models: Models, enter: Reading): Run {
  const run = new Run(models, FRAMEWORKS);
  try {
    enter(run);
  } catch (error) {
    // A RangeError is the call stack, on code nested deeper than any that people write.
    if (!(error instanceof OutOfSteps || error instanceof RangeError)) throw error;
    run.complete = false;
  }
  return run;
}
