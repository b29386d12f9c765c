import { argumentOf, type Call, type Expression, flatten, keyword, lastName, textOf } from "../../python/ast.ts";
import type { Codebase, Definition } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import { loopedRoutes, type Route } from "./looped-routes.ts";
import type { Model } from "./model.ts";
import type { Models } from "./models.ts";
import { mayServe } from "./routes.ts";

const URLCONF = /(?:^|\/)(?:[^/]*(?:urls|routers?|routes|api)[^/]*|urls\/[^/]+)\.py$/;
const OPERATION = /^(?:get|post|put|patch|delete|api_operation)$/;
const ADMIN_FILE = /(?:^|\/)(?:[^/]*admin[^/]*\.py|admin\/.+)$/;

export interface ViewCandidate {
  view: Definition;
  /** The `as_view(...)` call, whose keywords override the class's attributes. */
  route: Route | null;
}

/** The views that Silk's `view_name` could mean: it is a dotted path or a URL name, and names repeat across namespaces. */
export function findViews(codebase: Codebase, viewName: string, path: string): ViewCandidate[] {
  const local = viewName.split(":").at(-1) ?? "";
  const dot = local.lastIndexOf(".");
  const module = dot > 0 && /^[\w.]+$/.test(local) ? codebase.importModule(local.slice(0, dot), "") : null;
  const view = module && codebase.lookUp(module, local.slice(dot + 1));
  if (view) return [{ view, route: null }];

  const quoted = new RegExp(`["']${local.replace(/\W/g, "\\$&")}["']|\\.register\\(`);
  const visit = { path, namespaces: viewName.split(":").slice(0, -1) };
  const routesIn = (modules: Module[]) =>
    modules.flatMap((urls) =>
      [...callsIn(urls).map((call) => ({ module: urls, call })), ...loopedRoutes(codebase, urls)].flatMap(
        ({ module, call }) => {
          const candidate = routedView(codebase, module, call, local);
          return candidate ? [{ candidate, urls, call }] : [];
        },
      ),
    );
  const usual = routesIn(codebase.modulesWith(URLCONF, quoted));
  // A router is sometimes kept beside its viewsets.
  const routes = usual.length > 0 ? usual : routesIn(codebase.modulesWith(/./, /Router\(/));
  if (routes.length === 0) return operationsNamed(codebase, local);
  if (routes.length < 2) return routes.map(({ candidate }) => candidate);
  const urlconfs = codebase.filesWith(URLCONF, /include\(/).map((file) => codebase.text(file) ?? "");
  return routes.filter(({ call, urls }) => mayServe(call, urls, urlconfs, visit)).map(({ candidate }) => candidate);
}

/** django-ninja names a URL after the function that `@api.get(...)` routes to. */
function operationsNamed(codebase: Codebase, name: string): ViewCandidate[] {
  if (!/^\w+$/.test(name)) return [];
  return codebase.modulesWith(/./, new RegExp(`^(?:async )?def ${name}\\(`, "m")).flatMap((module) => {
    const view = codebase.lookUp(module, name);
    const isRouted =
      view?.is === "function" &&
      view.definition.decorators.some(
        (mark) => mark.is === "call" && mark.callee.is === "attribute" && OPERATION.test(mark.callee.name),
      );
    return isRouted ? [{ view, route: null }] : [];
  });
}

function routedView(codebase: Codebase, module: Module, call: Call, name: string): ViewCandidate | null {
  const handler = argumentOf(call, 1, lastName(call) === "register" ? "viewset" : "view");
  if (!handler) return null;
  if (lastName(call) === "register") {
    const view = codebase.resolve(module, handler);
    const base = textOf(argumentOf(call, 2, "basename")) ?? (view?.is === "class" ? defaultBasename(view.class) : null);
    return view && base && name.startsWith(`${base}-`) ? { view, route: null } : null;
  }
  return textOf(keyword(call, "name")) === name ? unwrapView(codebase, module, handler) : null;
}

/** Through `login_required(Some.as_view())` and the like. */
function unwrapView(codebase: Codebase, module: Module, handler: Expression): ViewCandidate | null {
  if (handler.is !== "call") {
    const view = codebase.resolve(module, handler);
    return view?.is === "variable" && view.assignment.value.is === "call"
      ? unwrapView(codebase, view.module, view.assignment.value)
      : view && { view, route: null };
  }
  if (handler.callee.is !== "attribute" || handler.callee.name !== "as_view")
    return handler.args[0] ? unwrapView(codebase, module, handler.args[0].value) : null;
  const view = codebase.resolve(module, handler.callee.object);
  return view && { view, route: { module, call: handler } };
}

function defaultBasename(viewSet: PythonClass): string | null {
  const member = viewSet.member("queryset");
  return (
    (member &&
      /\b(\w+)\s*\.\s*(?:objects|_default_manager|[a-z_]+)\b/
        .exec(member.owner.module.source(member.binding).replace(/^[^=]*=[\s(]*(?:[a-z_]+\.)*/, ""))?.[1]
        ?.toLowerCase()) ??
    null
  );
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
