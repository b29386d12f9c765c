import { type Call, type Expression, flatten, lastName } from "../../python/ast.ts";
import type { Codebase, Definition } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import type { Model } from "./model.ts";
import type { Models } from "./models.ts";
import { mostRecorded, type RecordedFrame, viewByFrames } from "./urls/recorded-views.ts";
import { routedViews } from "./urls/routes.ts";
import type { ViewCandidate } from "./urls/values.ts";

export type { RecordedFrame, ViewCandidate };

const ADMIN_FILE = /(?:^|\/)(?:[^/]*admin[^/]*\.py|admin\/.+)$/;

/**
 * The views that Silk's `view_name` could mean: it is a dotted path or a URL name, and names repeat. There are several
 * only when the namespaces, the path and the frames of the request's queries do not tell them apart.
 */
export function findViews(
  codebase: Codebase,
  viewName: string,
  path: string,
  frames: RecordedFrame[] = [],
): ViewCandidate[] {
  const namespaces = viewName.split(":");
  const visit = { name: namespaces.pop() ?? "", namespaces, path };
  const dotted = dottedView(codebase, visit.name);
  if (dotted?.is === "function") return [{ view: dotted, route: null }];

  const routed = distinct(routedViews(codebase, visit));
  if (dotted) {
    const own = routed.filter(({ view }) => identity(view) === identity(dotted));
    return own.length === 1 ? own : [{ view: dotted, route: null }];
  }
  return routed.length > 0 ? mostRecorded(codebase, routed, frames) : viewByFrames(codebase, frames, visit);
}

function dottedView(codebase: Codebase, name: string): Definition | null {
  const [, path, member] = /^([\w.]+)\.(\w+)$/.exec(name) ?? [];
  const module = path && codebase.importModule(path, "");
  const view = module && member ? codebase.lookUp(module, member) : null;
  return view?.is === "class" || view?.is === "function" ? view : null;
}

function identity(view: Definition): unknown {
  if (view.is === "class") return view.class;
  return view.is === "function" ? view.definition : view.is === "external" ? view.name : view;
}

function distinct(candidates: ViewCandidate[]): ViewCandidate[] {
  const options = ({ route }: ViewCandidate): string =>
    route?.call.args.map((argument) => route.module.source(argument)).join() ?? "";
  const isSame = (one: ViewCandidate, other: ViewCandidate): boolean =>
    identity(one.view) === identity(other.view) && one.method === other.method && options(one) === options(other);
  return candidates.filter((one, index) => candidates.findIndex((other) => isSame(one, other)) === index);
}

/** The admin class of a model, by `@admin.register` or `site.register`. */
export function findAdmin(models: Models, model: Model): PythonClass | null {
  const { codebase } = models;
  const names = (module: Module, expression: Expression): boolean =>
    (expression.is === "sequence" ? expression.items : [expression]).some(
      (item) => models.defined(codebase.resolve(module, item)) === model,
    );
  const usual =
    model.class && codebase.importModule(`.admin`, model.class.module.file.replace(/(^|\/)models\/.*$/, "$1models.py"));
  for (const modules of [
    () => (usual ? [usual] : []),
    () => codebase.modulesWith(ADMIN_FILE, new RegExp(`\\b${model.name}\\b`)),
  ]) {
    for (const module of modules()) {
      const decorated = codebase
        .classesIn(module)
        .find(({ definition }) =>
          definition.decorators.some(
            (mark) =>
              mark.is === "call" &&
              lastName(mark) === "register" &&
              mark.args.some(({ value }) => names(module, value)),
          ),
        );
      const call = callsIn(module).find(
        (candidate) =>
          lastName(candidate) === "register" && candidate.args[0] && names(module, candidate.args[0].value),
      );
      const registered = call?.args[1] && codebase.resolve(module, call.args[1].value);
      const admin = decorated ?? (registered?.is === "class" ? registered.class : null);
      if (admin) return admin;
    }
  }
  return null;
}

/** Every call in a module's own statements, those in lists and arguments too. */
function callsIn(module: Module): Call[] {
  const within = (expression: Expression): Call[] => {
    if (expression.is === "sequence") return expression.items.flatMap(within);
    if (expression.is === "binary") return [...within(expression.left), ...within(expression.right)];
    return expression.is === "call" ? [expression, ...expression.args.flatMap(({ value }) => within(value))] : [];
  };
  return flatten(module.body).flatMap((statement) =>
    statement.is === "assignment" || statement.is === "expression" ? within(statement.value) : [],
  );
}
