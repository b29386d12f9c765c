// A viewset's queryset serves all its actions, and a prefetch costs a query in each that does not read the relation.
import type { PythonClass } from "../source/code/python-class.ts";
import { birthOf, lookupOf } from "../source/flow/values.ts";
import type { Traced } from "../source/trace/tracer.ts";
import { type Change, pathOf, startsWithLookup } from "./change.ts";
import type { EditSite } from "./edit-site.ts";
import type { Setting } from "./setting.ts";

const INHERITED: [string, RegExp][] = [
  ["list", /(?:ModelViewSet|ListModelMixin)$/],
  ["retrieve", /(?:ModelViewSet|RetrieveModelMixin)$/],
  ["destroy", /(?:(?<!ReadOnly)ModelViewSet|DestroyModelMixin)$/],
];

/** The place itself if no other action pays for the change, else one that only this action passes, else the reason. */
export function forThisActionAlone(
  view: PythonClass,
  target: EditSite,
  change: Change<Traced>,
  setting: Setting,
): EditSite | string {
  const { queryset, loading } = change.access.row;
  // A project that prefetches for all the actions has made that choice.
  if (change.kind !== "prefetch_related" || loading.prefetched.size > 0 || !queryset?.servedBy) return target;
  const { handler } = setting.reader.page;
  const actions = actionsOf(view);
  const payer =
    actions.includes(handler) &&
    actions.find((action) => action !== handler && pays(view, action, target, change, setting));
  if (!payer) return target;
  return (
    overrideForAction(view, handler) ?? `${view.name}.${payer}() shares the queryset, and would prefetch for nothing`
  );
}

/** A place that only one action of a viewset passes. */
export function overrideForAction(view: PythonClass, action: string): EditSite | null {
  const hasHook =
    !view.bindings.has("get_queryset") || (!view.bindings.has("filter_queryset") && filters(view, action));
  return hasHook && actionsOf(view).includes(action)
    ? { is: "override", class: view, takesRequest: false, action }
    : null;
}

export function actionsOf(view: PythonClass): string[] {
  if (!view.extendsExternal(/ViewSet$|ViewSetMixin$/)) return [];
  const extra = view.lineage.flatMap(({ module, bindings }) =>
    [...bindings].flatMap(([name, binding]) =>
      binding.is === "function" && binding.decorators.some((mark) => /\baction\(/.test(module.source(mark)))
        ? [name]
        : [],
    ),
  );
  const usual = INHERITED.filter(([name, base]) => view.member(name) || view.extendsExternal(base));
  return [...usual.map(([name]) => name), ...extra];
}

function pays(
  view: PythonClass,
  action: string,
  target: EditSite,
  { access }: Change<Traced>,
  { reader }: Setting,
): boolean {
  const own = view.member(action);
  const hasOneSerializer = !own && !view.member("get_serializer_class") && !view.member(reader.page.handler);
  if (action !== "destroy" && hasOneSerializer) return false;
  const birth = access.row.queryset && birthOf(access.row.queryset);
  const { fetches, accesses } = reader.runOfAction(action);
  const reached = fetches.map(({ rows }) => rows);
  const passes = (spots: { start: object }[]): boolean =>
    target.is !== "chain" || spots.some(({ start }) => start === target.spot.start);
  const isGuarded = /self\.action/.test(view.module.source(view.bindings.get("get_queryset") ?? { from: 0, to: 0 }));
  if (action === "destroy" && !own && !isGuarded) return true;
  const lookup = lookupOf(pathOf(access));
  const reads = accesses.some(
    (other) =>
      other.row.queryset && birthOf(other.row.queryset) === birth && startsWithLookup(lookupOf(pathOf(other)), lookup),
  );
  return (
    !reads &&
    reached.some(
      ({ queryset, loading }) => birthOf(queryset) === birth && passes([...queryset.spots, ...loading.trail]),
    )
  );
}

/** Whether the action hands its queryset to `filter_queryset()`, as DRF's own do. */
function filters(view: PythonClass, action: string): boolean {
  const own = view.member(action);
  return !own || /filter_queryset\(|super\(|get_object\(/.test(own.owner.module.source(own.binding));
}
