import type { Statement } from "../../python/ast.ts";
import { put } from "../../python/evaluator/containers.ts";
import type { Host } from "../../python/evaluator/host.ts";
import { follow } from "../../python/evaluator/statements.ts";
import { loadedBy } from "../code/string-imports.ts";
import { attributeOf, display } from "./attributes.ts";
import { callValue } from "./callables.ts";
import { fromDefinition, lookUp } from "./evaluate.ts";
import { itemOf, walk } from "./iterate.ts";
import { derive, fetchRows } from "./querysets.ts";
import { withRecordedCallees } from "./recorded-calls.ts";
import type { Run } from "./run.ts";
import { afterCall, atReturn, markKept } from "./spots.ts";
import { storeInUntyped, updateUntyped } from "./untyped.ts";
import {
  either,
  isLost,
  type Kinds,
  NO_LOADING,
  optionsOf,
  type Rows,
  type Scope,
  textIn,
  UNKNOWN,
  type Value,
} from "./values.ts";

/** What the evaluator needs to read a view, and what a run notes on its way. */
export function hostOf(run: Run): Host<Kinds> {
  return {
    isExact: false,
    step: () => run.step(),
    either,
    branch: (scope, bodies) => branch(run, scope, bodies),
    lookUp: (scope, name) => lookUp(run, scope, name),
    bindImport: ({ variables, module }, entry) =>
      variables.set(entry.bound, fromDefinition(run, run.codebase.imported(module, entry))),
    defineClass: ({ module }, definition) => ({ is: "class", class: run.codebase.classOf(module, definition) }),
    attributeOf(object, written) {
      run.at(written.node);
      return attributeOf(run, object, written.node.name, written);
    },
    call(callee, args, { scope, node }) {
      run.at(node);
      if (updateUntyped({ scope, node }, args)) return UNKNOWN;
      const result = callValue(run, withRecordedCallees(run, callee, scope, node), args);
      const isUnread = result.is === "unknown" || result.is === "method";
      const loaded = isUnread && loadedBy(run.codebase, { module: scope.module, node }, null);
      return loaded ? fromDefinition(run, loaded) : afterCall(run, result, scope, node);
    },
    itemOf: (value, loop) => (loop ? walk(run, loop.scope, loop.node, value) : itemOf(run, value)),
    operate: (operator, left, right) => operate(run, operator, left, right),
    indexInto(object, _, slice) {
      if (object.is === "rows") return slice ? derive(object) : fetchRows(run, object, "first");
      return slice ? object : itemOf(run, object.is === "wrapper" ? object : UNKNOWN);
    },
    store: (holder, key, value) => store(run, holder, key, value),
    takesStore: (target, value) =>
      run.ask((framework) => framework.store?.(run, target, value)) !== null || storeInUntyped(target, value),
    onStatement(span) {
      const frame = run.frames.at(-1);
      if (frame) frame.statement = frame.part = span;
    },
    onLoop(part, change) {
      run[part === "while" ? "whiles" : "loops"] += change;
    },
    onTest(value) {
      for (const option of optionsOf(value))
        if (option.is === "rows" && !option.isManager) fetchRows(run, option, "all");
    },
    onFormat: (value) => display(run, value),
    onSkip(scope, body, tests) {
      if (tests.some((test) => /\.method\b/.test(scope.module.source(test))))
        run.aside(() => follow(run.host, { ...scope, variables: new Map(scope.variables), results: [] }, body));
    },
    onReturn: (value, { scope, node }) => atReturn(run, value, scope, node),
  };
}

/** Follows each body from the same variables. Afterwards a variable holds what any of them left in it. */
function branch(run: Run, scope: Scope, bodies: Statement[][]): boolean {
  const before = scope.variables;
  const outcomes = bodies.flatMap((body) => {
    if (body.length === 0) return [before];
    scope.variables = new Map(before);
    return follow(run.host, scope, body) ? [] : [scope.variables];
  });
  scope.variables = before;
  const assigned = new Set<string>();
  for (const variables of outcomes)
    for (const [name, value] of variables) if (value !== before.get(name)) assigned.add(name);
  for (const name of assigned) before.set(name, either(outcomes.flatMap((variables) => variables.get(name) ?? [])));
  return outcomes.length === 0;
}

function operate(run: Run, operator: string, left: Value, right: Value): Value {
  if (operator === "%" && textIn(left) !== null)
    for (const item of right.is === "list" ? right.items : [right]) display(run, item);
  if (operator.endsWith("in")) itemOf(run, right);
  // Combined querysets load what the left one loads, unless that is none().
  const empty = operator === "|" && optionsOf(left).find(isEmpty);
  if (empty) {
    const sides = [...optionsOf(left), ...optionsOf(right)].filter((side) => !isEmpty(side) && !isLost(side));
    // What is joined to it was not followed, but its model is known.
    return sides.length > 0
      ? either(sides)
      : { ...empty, queryset: run.newSource(empty.model, {}), loading: NO_LOADING };
  }
  return (operator === "|" || operator === "&") && optionsOf(left).some(({ is }) => is === "rows") ? left : UNKNOWN;
}

function isEmpty(value: Value): value is Rows {
  return value.is === "rows" && value.loading.marks.some(({ is }) => is === "none");
}

function store(run: Run, holder: Value, key: string | null, value: Value): void {
  // A generic view keeps its own queryset only to hand it on.
  if (key !== "queryset" && key !== "object_list") markKept(value);
  if (holder.is === "row") {
    run.changed.push({ row: holder, name: key });
    const holdsRows = optionsOf(value).some(({ is }) => is === "rows" || is === "list");
    if (key && holdsRows && !holder.model.fields.has(key)) run.keptOnRows.set(`${holder.model.table} ${key}`, value);
  } else if (holder.is === "object" && key !== null) put(run.host, holder.attributes, key, value);
  else if (value.is === "rows") value.queryset.unread.push("an object that it is stored in");
}
