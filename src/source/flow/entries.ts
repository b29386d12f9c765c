import { flatten, lastName } from "../../python/ast.ts";
import type { PythonClass } from "../code/python-class.ts";
import { findAdmin, findViews, type ViewCandidate } from "../django/find-view.ts";
import type { Models } from "../django/models.ts";
import { showChangeList, showInlines } from "./admin.ts";
import { memberOf } from "./attributes.ts";
import { callFunction, callMethod, callValue, newScope, toCallable } from "./callables.ts";
import { evaluate } from "./evaluate.ts";
import { OutOfSteps, Run } from "./run.ts";
import { constant, given, type Instance, NO_LOADING, type Value } from "./values.ts";

const REQUEST: Value = { is: "request" };
const MAX_VIEWS = 4;

/** What a stack shows of the framework. */
export interface Entry {
  /** The method that it called on a class-based view. */
  handler: string;
  /** Django 6.1 or newer. */
  hasFetchModes: boolean;
}

/** Readings of the view that Silk named. */
export function* readViews(models: Models, viewName: string, path: string, entry: Entry): Generator<Run> {
  const [, listed, page] = /(?:^|:)(\w+)_(changelist|change)$/.exec(viewName) ?? [];
  const model = listed
    ? models.labelled(listed.slice(0, listed.lastIndexOf("_")), listed.slice(listed.lastIndexOf("_") + 1))
    : null;
  const admin = model && findAdmin(models, model);
  if (model && admin)
    yield read(models, (run) =>
      page === "change" ? showInlines(run, admin) : showChangeList(run, admin, model, entry.hasFetchModes),
    );
  if (admin || page === "changelist") return;
  for (const candidate of findViews(models.codebase, viewName, path).slice(0, MAX_VIEWS))
    yield read(models, (run) => enterView(run, candidate, entry.handler));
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

function enterView(run: Run, { view, route }: ViewCandidate, handler: string): void {
  if (view.is === "function") callFunction(run, toCallable(view.module, view.definition), given(REQUEST));
  if (view.is !== "class") return;
  run.view = view.class;
  const instance = newView(view.class);
  instance.attributes.set("action", constant(handler));
  for (const { name, value } of route?.call.args ?? [])
    if (name && route) instance.attributes.set(name, evaluate(run, newScope(route.module), value));
  applyActionOptions(run, instance, handler);
  // Views often look their subject up here, for the handler to use.
  for (const early of ["setup", "dispatch", "initial"])
    if (view.class.member(early)) callMethod(run, instance, early, REQUEST);
  callMethod(run, instance, handler, REQUEST);
}

/** DRF's router hands the keywords of `@action(serializer_class=..., queryset=...)` to the view as attributes. */
function applyActionOptions(run: Run, view: Instance, handler: string): void {
  const member = view.class.member(handler);
  if (member?.binding.is !== "function") return;
  const scope = newScope(member.owner.module, { class: member.owner });
  for (const mark of member.binding.decorators)
    for (const { name, value } of mark.is === "call" && lastName(mark) === "action" ? mark.args : [])
      if (name) view.attributes.set(name, evaluate(run, scope, value));
}

function newView(type: PythonClass): Instance {
  return { is: "object", class: type, attributes: new Map([["request", REQUEST]]) };
}

function read(models: Models, enter: (run: Run) => void): Run {
  const run = new Run(models);
  try {
    enter(run);
  } catch (error) {
    // A RangeError is the call stack, on code nested deeper than any that people write.
    if (!(error instanceof OutOfSteps || error instanceof RangeError)) throw error;
    run.complete = false;
  }
  return run;
}
