import type { RequestRecord } from "../../database/store/records.ts";
import type { Codebase } from "../code/codebase.ts";
import { findViews } from "../django/find-view.ts";
import { methodOf, Routine } from "./routine.ts";

/** What Django's and DRF's generic views call for each method. */
const HOOKS: Record<string, string[]> = {
  GET: ["get_context_data"],
  POST: ["create", "perform_create", "form_valid"],
  PUT: ["update", "perform_update"],
  PATCH: ["partial_update", "update", "perform_update"],
  DELETE: ["destroy", "perform_destroy"],
};
const SERIALIZER_HOOKS: Record<string, string> = { POST: "create", PUT: "update", PATCH: "update" };

/** The project's functions that answer a request. None when its view is in doubt. */
export function viewRoutines(codebase: Codebase, { view: name, path, method, status }: RequestRecord): Routine[] {
  // A request that was refused may not have reached the view.
  const [only, another] = name && (status ?? 0) < 400 ? findViews(codebase, name, path) : [];
  if (!name || !only || another) return [];
  const { view } = only;
  if (view.is === "function") return [new Routine(view.module, view.definition, null)];
  if (view.is !== "class") return [];
  const methods = (...names: string[]): Routine[] => names.flatMap((one) => methodOf(view.class, one) ?? []);

  const own = methods(only.method ?? method.toLowerCase());
  if (own.length > 0) return own;
  if (view.class.extendsExternal(/ViewSet$/)) {
    const route = /-(list|detail)$/.exec(name)?.[1];
    if (!route)
      return methods(...[...view.class.bindings.keys()].filter((one) => name.endsWith(`-${one.replaceAll("_", "-")}`)));
    if (method === "GET") return methods(route === "list" ? "list" : "retrieve");
  }
  const declared = view.class.member("get_serializer_class") ? null : view.class.member("serializer_class");
  const serializer =
    declared?.binding.is === "assignment" ? codebase.resolve(declared.owner.module, declared.binding.value) : null;
  const saving = serializer?.is === "class" ? methodOf(serializer.class, SERIALIZER_HOOKS[method] ?? "") : null;
  return [...methods(...(HOOKS[method] ?? [])), ...(saving ? [saving] : [])];
}
