import type { PythonClass } from "../source/code/python-class.ts";
import type { Run } from "../source/flow/run.ts";
import { clashingCall } from "./clashing-call.ts";
import type { Placement } from "./edit-site.ts";
import { actionsOf } from "./other-actions.ts";
import type { Setting } from "./setting.ts";

export interface OtherUse {
  reason: string;
  /** The viewset's action, if the only such use is in one. */
  action: string | null;
}

const HOLDS_QUERYSET = ["queryset", "get_queryset", "filter_queryset", "get_object"];

/** A view's queryset also serves its other methods and its subclasses, which this request did not run. */
export function otherUseHazard(
  view: PythonClass,
  { target, methods }: Placement,
  run: Run,
  { thorough, reader }: Setting,
): OtherUse | null {
  const heirs = run.codebase.subclassesOf(view, thorough ? undefined : [view.module]);
  const { handler } = reader.page;
  const inherits =
    target.is === "override" ||
    (target.is === "chain" && /^(?:super\(|self\.|\w+$)/.test(view.module.source(target.spot.start)));
  const stranger = inherits && heirs.find(({ bindings }) => bindings.has("model") || bindings.has("queryset"));
  if (stranger) return { reason: `${stranger.name} extends ${view.name} with a queryset of its own`, action: null };
  const uses = [...view.lineage, ...heirs].flatMap((type) =>
    [...type.bindings].flatMap(([name, binding]): OtherUse[] => {
      const method = clashingCall(type.module.source(binding), HOLDS_QUERYSET);
      const judged = methods.has(method === "Prefetch" ? "prefetch_related" : (method ?? ""));
      if (!method || (judged && type.lineage.length <= view.lineage.length)) return [];
      const action = actionsOf(view).includes(name) ? name : null;
      return [{ reason: `${type.name} also uses the queryset with ${method}()`, action }];
    }),
  );
  return uses.find(({ action }) => action === null || action === handler) ?? uses[0] ?? null;
}
