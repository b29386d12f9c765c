import type { Codebase, Definition } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import { findViews } from "./find-view.ts";
import { fileThatSets } from "./settings.ts";

const STREAMING = /^(?:StreamingHttpResponse|FileResponse)$/;
const WHOLE = /^(?:HttpResponse|JsonResponse|TemplateResponse|Response|render)$/;
const HOOKS = ["dispatch", "render_to_response", "form_valid"];
const VIEWSET_ACTIONS: Record<string, string[]> = {
  list: ["list", "create"],
  detail: ["retrieve", "update", "partial_update", "destroy"],
};
/** How many calls deep a view's helpers are read. */
const MAX_DEPTH = 3;

interface Visit {
  view: string;
  path: string;
  method: string;
}

/** Whether a request for which Silk kept no body was streamed, going by its view; null when the source cannot tell. */
export function viewStreams(codebase: Codebase, visit: Visit): boolean | null {
  const views = findViews(codebase, visit.view, visit.path).filter(({ view }) => view.is !== "external");
  if (views.length === 0) return null;
  const calls = new Calls(codebase);
  for (const { view, method } of views) {
    if (view.is === "class")
      for (const name of method ? [method] : handlersOf(visit)) calls.readMethod(view.class, name, 0);
    else calls.readDefinition(view, 0);
  }
  const names = [...calls.names];
  if (!names.some((name) => STREAMING.test(name))) return false;
  // Another branch may have answered with a body that was too large to keep.
  return names.some((name) => WHOLE.test(name)) && fileThatSets(codebase, "SILKY_MAX_RESPONSE_BODY_SIZE") ? null : true;
}

/** A router ends a URL's name with its action, as in `order-export-csv`. */
function handlersOf({ view, method }: Visit): string[] {
  const words = view.split("-").slice(1);
  const actions = words.map((_, start) => words.slice(start).join("_"));
  return [method.toLowerCase(), ...HOOKS, ...actions.flatMap((action) => VIEWSET_ACTIONS[action] ?? action)];
}

/** The names that a view calls, itself or through the project's helpers. */
class Calls {
  readonly names = new Set<string>();
  private readonly codebase: Codebase;
  private readonly read = new Set<object>();

  constructor(codebase: Codebase) {
    this.codebase = codebase;
  }

  readMethod(type: PythonClass, name: string, depth: number): void {
    for (const { module, bindings } of type.lineage) {
      const binding = bindings.get(name);
      if (binding?.is === "function") this.readCode(module, binding, type, depth);
    }
  }

  readDefinition(found: Definition | null, depth: number): void {
    if (found?.is === "function") this.readCode(found.module, found.definition, null, depth);
    const bases = found?.is === "class" ? found.class.externals : found?.is === "external" ? [found.name] : [];
    for (const name of bases) this.names.add(name.slice(name.lastIndexOf(".") + 1));
  }

  private readCode(module: Module, span: { from: number; to: number }, self: PythonClass | null, depth: number): void {
    if (depth > MAX_DEPTH || this.read.has(span)) return;
    this.read.add(span);
    const code = module.source(span).replace(/^\s*#.*/gm, "");
    for (const [, owner, name = ""] of code.matchAll(/\b(?:(\w+)\.)?(\w+)\(/g)) {
      this.names.add(name);
      const holder = owner ? this.codebase.lookUp(module, owner) : { is: "module" as const, module };
      if (owner === "self" && self) this.readMethod(self, name, depth + 1);
      else if (holder?.is === "module") this.readDefinition(this.codebase.lookUp(holder.module, name), depth + 1);
    }
  }
}
