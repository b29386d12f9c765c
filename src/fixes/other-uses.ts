import type { PythonClass } from "../source/code/python-class.ts";
import type { Run } from "../source/flow/run.ts";
import type { Placement } from "./edit-site.ts";

const CLASHING_CALL = /\.(only|defer|union|intersection|difference|select_for_update|iterator|extra)\(|\b(Prefetch)\(/;

/** A view's queryset also serves its other methods and its subclasses, which this request did not run. */
export function otherUseHazard(
  view: PythonClass,
  { target, methods }: Placement,
  run: Run,
  everywhere: boolean,
): string | null {
  const heirs = run.codebase.subclassesOf(view, everywhere ? undefined : [view.module]);
  const inherits =
    target.is === "override" ||
    (target.is === "chain" && /^(?:super\(|self\.|\w+$)/.test(view.module.source(target.spot.start)));
  const stranger = inherits && heirs.find(({ bindings }) => bindings.has("model") || bindings.has("queryset"));
  if (stranger) return `${stranger.name} extends ${view.name} with a queryset of its own`;
  for (const type of [...view.lineage, ...heirs]) {
    for (const binding of type.bindings.values()) {
      const text = type.module.source(binding);
      const [, method, prefetch] = (/queryset\b|get_object\(/.test(text) && CLASHING_CALL.exec(text)) || [];
      const judged = method ? methods.has(method) : methods.has("prefetch_related");
      if ((method ?? prefetch) && !(judged && type.lineage.length <= view.lineage.length))
        return `${type.name} also uses the queryset with ${method ?? prefetch}()`;
    }
  }
  return null;
}
