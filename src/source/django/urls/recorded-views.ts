import type { Codebase } from "../../code/codebase.ts";
import { statementsAround } from "../../code/enclosing.ts";
import type { PythonClass } from "../../code/python-class.ts";
import type { Visit } from "./endpoints.ts";
import { familyOf, spelledIn, stillRuns } from "./route-owners.ts";
import type { Scope, ViewCandidate } from "./values.ts";

/** A frame of the project from any of a request's queries. */
export interface RecordedFrame {
  /** From the project's root. */
  file: string;
  line: number;
  function: string;
}

type Running = Pick<Scope, "owner" | "function">;

const VIEW_BASE = /(?:View|ViewSet|Feed)$/;
/** What `dispatch` and the generic views call. */
const VIEW_METHOD =
  /^(?:setup|dispatch|initial|get|post|put|patch|delete|list|retrieve|create|(?:partial_)?update|destroy|form_(?:in)?valid|perform_\w+|(?:get|filter|paginate)_queryset|get_(?:object|context_data|form\w*|serializer\w*))$/;

/** Those of the candidates whose own code ran the most. */
export function mostRecorded(
  codebase: Codebase,
  candidates: ViewCandidate[],
  frames: RecordedFrame[],
): ViewCandidate[] {
  const running = candidates.length > 1 ? runningIn(codebase, frames) : [];
  return best(candidates, ({ view }) => [
    running.filter(({ owner, function: ran }) =>
      view.is === "class"
        ? owner && view.class.lineage.includes(owner)
        : view.is === "function" && view.definition === ran,
    ).length,
  ]);
}

/** The one view class that has every recorded method of a view, or that the URL's words pick out of several. */
export function viewByFrames(codebase: Codebase, frames: RecordedFrame[], visit: Visit): ViewCandidate[] {
  const isView = (type: PythonClass): boolean => type.extendsExternal(VIEW_BASE);
  const methods = runningIn(codebase, frames).flatMap(({ owner, function: method }) => {
    const mayBeMixin = owner?.externals.every((name) => /Mixin$|^object$/.test(name));
    const family = owner && (isView(owner) || (mayBeMixin && VIEW_METHOD.test(method?.name ?? "")));
    const views = family ? familyOf(codebase, owner).filter(isView) : [];
    return views.length > 0 ? [views.filter((view) => stillRuns(view, { owner, function: method }))] : [];
  });
  const fitting = (methods[0] ?? []).filter((view) => methods.every((views) => views.includes(view)));
  const spelled = (view: PythonClass): number =>
    spelledIn(view, [...visit.namespaces, visit.name, visit.path].join(" "));
  const [only, another] = best(fitting, (view) => [spelled(view)]);
  return only && !another ? [{ view: { is: "class", class: only }, route: null }] : [];
}

/** Those with the highest score. A score's first number counts most. */
export function best<Item>(items: Item[], score: (item: Item) => number[]): Item[] {
  let left = items.map((item) => ({ item, score: score(item) }));
  for (let index = 0; left.length > 1 && index < (left[0]?.score.length ?? 0); index++) {
    const highest = Math.max(...left.map(({ score }) => score[index] ?? 0));
    left = left.filter(({ score }) => score[index] === highest);
  }
  return left.map(({ item }) => item);
}

function runningIn(codebase: Codebase, frames: RecordedFrame[]): Running[] {
  const running = frames.flatMap(({ file, line, function: name }): Running[] => {
    const module = codebase.module(file);
    const around = module ? statementsAround(module, line) : [];
    const functions = around.filter((statement) => statement.is === "function");
    const type = around.find((statement) => statement.is === "class");
    // Another name means that the file has changed.
    if (!module || !(name.startsWith("<") || functions.some((one) => one.name === name))) return [];
    return [{ owner: type && codebase.classOf(module, type), function: functions[0] }];
  });
  return [...new Map(running.map((one) => [one.function, one])).values()];
}
