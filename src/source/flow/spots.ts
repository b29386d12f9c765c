// The places on a queryset's way where a call could be added to it.
import { type Call, type Expression, lastName } from "../../python/ast.ts";
import { derive, newRows, servesAnyModel } from "./querysets.ts";
import type { Run } from "./run.ts";
import {
  ANY_MODEL,
  type Callable,
  each,
  isLost,
  isNone,
  optionsOf,
  type Rows,
  type Scope,
  type Spot,
  type Value,
} from "./values.ts";

const GIVES_NO_ROWS = /^(?:a?(?:count|exists|aggregate|update)|values|values_list)$/;
const ENDS_CHAIN = /^(?:a?iterator|union|intersection|difference)$/;

/** After a call gave a queryset: it goes on with the chain of a known spot, or is a new one. */
export function afterCall(run: Run, result: Value, scope: Scope, call: Call): Value {
  const receiver = call.callee.is === "attribute" ? call.callee.object : null;
  for (const { queryset } of (receiver && GIVES_NO_ROWS.test(lastName(call)) && run.built.get(receiver)) || [])
    queryset.isUsedUp ||= queryset.spots.some(({ tip, returned }) => tip === receiver && !returned);
  if (receiver) run.built.delete(receiver);
  if (ENDS_CHAIN.test(lastName(call))) return run.keep(result, call);
  const extended = each(result, (rows) => {
    if (rows.is !== "rows") return rows;
    const chains = spotsOf(rows).filter(
      ({ tip, scope: where }) => where.module === scope.module && (tip === receiver || tip === call),
    );
    for (const spot of chains) spot.tip = call;
    return chains.length > 0 ? rows : withSpot(run, rows, result, scope, call);
  });
  return run.keep(extended, call);
}

/** `return queryset` comes after every branch that changed it. */
export function atReturn(run: Run, result: Value, scope: Scope, node: Expression): Value {
  if (node.is !== "name") return result;
  // A variable of unknown origin holds a queryset if one branch calls a queryset's method on it.
  const [birth] = optionsOf(result)
    .flatMap((rows) => (rows.is === "rows" ? rows.queryset.spots : []))
    .filter(({ start, scope: where }) => where === scope && start.is === "name" && start.name === node.name);
  const isSure = birth && /queryset$/.test(scope.callable?.name ?? "");
  return each(result, (rows) => {
    if (isSure && isLost(rows))
      return derive(
        newRows(run, ANY_MODEL, run.newSource(ANY_MODEL, { spots: [{ ...birth, start: node, tip: node }] })),
      );
    return rows.is === "rows" && !rows.isManager ? withSpot(run, rows, result, scope, node) : rows;
  });
}

/** After a function returned: whoever calls it gets the querysets that it handled. */
export function handOver(result: Value, callable: Callable): void {
  for (const rows of optionsOf(result))
    for (const spot of rows.is === "rows" ? spotsOf(rows) : [])
      if (spot.scope.callable === callable) spot.returned = true;
}

/** After a value was put where later code finds it again. */
export function markKept(value: Value): void {
  for (const rows of optionsOf(value))
    if (rows.is === "rows" && !rows.isManager) rows.queryset.keptAfter = rows.loading.called.length;
}

export function spotsOf({ queryset, loading }: Rows): Spot[] {
  return [...queryset.spots, ...loading.trail];
}

function withSpot(run: Run, rows: Rows, result: Value, scope: Scope, node: Expression): Rows {
  const { queryset, loading } = rows;
  // Code that was not read may have made a list or a search result of it.
  const promisesRows = /queryset$/.test(scope.callable?.name ?? "") && queryset.unread.length === 0;
  const isAlwaysRows = optionsOf(result).every((option) =>
    option.is === "rows"
      ? option.model === rows.model || [option.model, rows.model].includes(ANY_MODEL)
      : promisesRows && (isLost(option) || isNone(option)),
  );
  // A further call makes a copy, which would be fetched anew.
  const isFetched =
    loading.called.length <= (queryset.keptAfter ?? -1) ||
    queryset.fetches.has(rows) ||
    [...queryset.fetches.keys()].some((other) => other.loading.marks === loading.marks);
  if (!isAlwaysRows || isFetched || rows.isManager || loading.called.some((name) => ENDS_CHAIN.test(name))) return rows;
  const spot: Spot = {
    scope,
    start: node,
    tip: node,
    namesModel: isOfOneModel(run, rows, scope),
    isClass: false,
    returned: false,
    methods: new Set(loading.called),
  };
  return { ...rows, loading: { ...loading, trail: [...loading.trail, spot] } };
}

/** Not in a helper that was handed the queryset, nor in a base class that gets it from its subclass. */
function isOfOneModel(run: Run, { queryset }: Rows, scope: Scope): boolean {
  const owner = scope.callable?.owner;
  const [birth] = queryset.spots;
  if (owner && owner === run.view) return !birth || birth.namesModel || !servesAnyModel(run, birth.scope);
  const bornIn = birth?.scope.class ?? birth?.scope.callable?.owner;
  const comesFromSubclass = owner && bornIn && bornIn !== owner && bornIn.lineage.includes(owner);
  const isShared =
    owner &&
    bornIn &&
    !owner.lineage.includes(bornIn) &&
    run.view?.lineage.includes(owner) &&
    run.view.lineage.includes(bornIn);
  const isNamed = birth?.namesModel ?? (!queryset.madeBy && !queryset.related && queryset.model !== ANY_MODEL);
  return isNamed && !comesFromSubclass && !isShared && !isHandedTo(scope, queryset);
}

function isHandedTo(scope: Scope | null, queryset: Rows["queryset"]): boolean {
  return scope !== null && (scope.handed?.includes(queryset) === true || isHandedTo(scope.outer, queryset));
}
