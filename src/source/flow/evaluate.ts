import type { Call, Expression } from "../../python/ast.ts";
import type { Definition } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";
import { loadedBy } from "../code/string-imports.ts";
import { attributeOf, display } from "./attributes.ts";
import { callValue, newScope, toCallable } from "./callables.ts";
import { indexInto, itemOf, walk } from "./iterate.ts";
import { fetchRows } from "./querysets.ts";
import { withRecordedCallees } from "./recorded-calls.ts";
import type { Run } from "./run.ts";
import { afterCall } from "./spots.ts";
import { assign } from "./statements.ts";
import {
  type Arguments,
  constant,
  type Dict,
  dictOf,
  either,
  listOf,
  optionsOf,
  type Scope,
  textIn,
  tupleOf,
  UNKNOWN,
  type Value,
} from "./values.ts";

const CONSTANTS: Record<string, Value> = { True: constant(true), False: constant(false), None: constant(null) };

export function evaluate(run: Run, scope: Scope, node: Expression): Value {
  run.step();
  const inner = (part: Expression): Value => evaluate(run, scope, part);
  switch (node.is) {
    case "name":
      return variable(run, scope, node.name);
    case "text":
      return constant(node.text);
    case "constant":
      return CONSTANTS[node.source] ?? UNKNOWN;
    case "attribute": {
      const object = inner(node.object);
      run.at(node);
      return attributeOf(run, object, node.name, { scope, node });
    }
    case "call":
      return evaluateCall(run, scope, node);
    case "index":
      return indexInto(run, inner(node.object), inner(node.index), node.slice);
    case "sequence":
      // `[*a, b]` has no positions of its own.
      return tupleOf(
        ...node.items.flatMap((item) => (isStarred(scope.module, item) ? spread(run, inner(item)) : [inner(item)])),
      );
    case "dict": {
      const dict = dictOf();
      for (const { key, value } of node.entries) addEntry(dict, key && inner(key), inner(value));
      return dict;
    }
    case "comprehension":
      return comprehend(run, { ...scope, variables: new Map(), outer: scope }, node, 0);
    case "lambda":
      return {
        ...toCallable(scope.module, {
          name: "<lambda>",
          parameters: node.parameters,
          decorators: [],
          body: [{ ...node.body, is: "return", value: node.body }],
        }),
        closure: scope,
      };
    case "conditional": {
      const holds = truthOf(run, inner(node.test));
      return either(node.options.filter((_, index) => holds !== (index === 1)).map(inner));
    }
    case "binary":
      return combine(run, node.operator, inner(node.left), inner(node.right));
    case "binding": {
      const value = inner(node.value);
      assign(run, scope, node.target, value);
      return value;
    }
    case "yield":
      scope.results.push(listOf(node.each ? itemOf(run, inner(node.value)) : inner(node.value)));
      return UNKNOWN;
    case "other":
      for (const part of node.parts.map(inner)) (node.formats ? display : truthOf)(run, part);
      return UNKNOWN;
  }
}

function isStarred(module: Module, item: Expression): boolean {
  return module.text[item.from - 1] === "*";
}

function spread(run: Run, value: Value): Value[] {
  return value.is === "list" ? value.items : [itemOf(run, value)];
}

function variable(run: Run, scope: Scope, name: string): Value {
  for (let inner: Scope | null = scope; inner; inner = inner.outer) {
    const value = inner.variables.get(name);
    if (value) return value;
  }
  const sibling = scope.class?.assigned(name);
  if (sibling && !run.frames.some(({ statement }) => statement === sibling)) return staticValue(run, scope, sibling);
  const definition = run.codebase.lookUp(scope.module, name);
  return definition ? fromDefinition(run, definition) : { is: "external", name };
}

export function fromDefinition(run: Run, definition: Definition | null): Value {
  const model = run.models.defined(definition);
  if (model) return { is: "model", model };
  if (!definition) return UNKNOWN;
  if (definition.is === "function") return toCallable(definition.module, definition.definition);
  return definition.is === "variable"
    ? staticValue(run, newScope(definition.module), definition.assignment.value)
    : definition;
}

/** The value of a module's or a class's variable, which was set before the request and outside its loops. */
export function staticValue(run: Run, scope: Scope, node: Expression): Value {
  let value = run.statics.get(node);
  if (!value) {
    run.statics.set(node, UNKNOWN);
    const { loops } = run;
    run.loops = 0;
    run.frames.push({ callable: null, module: scope.module, statement: node, part: node });
    value = evaluate(run, scope, node);
    run.frames.pop();
    run.loops = loops;
    run.statics.set(node, value);
  }
  return value;
}

function evaluateCall(run: Run, scope: Scope, node: Call): Value {
  const callee = evaluate(run, scope, node.callee);
  const args: Arguments = { positional: [], named: new Map(), written: { scope, node } };
  for (const { name, spread: unpacked, value: part } of node.args) {
    const value = evaluate(run, scope, part);
    if (name) args.named.set(name, value);
    else if (!unpacked) args.positional.push(value);
    else if (value.is === "dict") for (const [key, entry] of value.entries) args.named.set(key, entry);
    else if (value.is === "list" || scope.module.text[part.from - 2] !== "*")
      args.positional.push(...spread(run, value));
  }
  run.at(node);
  const result = callValue(run, withRecordedCallees(run, callee, scope, node), args);
  const loaded =
    result.is === "unknown" || result.is === "method"
      ? loadedBy(run.codebase, { module: scope.module, node }, null)
      : null;
  return loaded ? fromDefinition(run, loaded) : afterCall(run, result, scope, node);
}

function comprehend(run: Run, scope: Scope, node: Extract<Expression, { is: "comprehension" }>, index: number): Value {
  const clause = node.clauses[index];
  if (!clause) {
    if (!node.keyed) return listOf(evaluate(run, scope, node.element));
    evaluate(run, scope, node.keyed);
    return { ...dictOf(), rest: [evaluate(run, scope, node.element)] };
  }
  const source = evaluate(run, scope, clause.source);
  if (clause.target)
    assign(
      run,
      scope,
      clause.target,
      index === 0 && scope.outer ? walk(run, scope.outer, clause.source, source) : itemOf(run, source),
    );
  else truthOf(run, source);
  return run.inLoop(() => comprehend(run, scope, node, index + 1));
}

/** With no key, the value is unpacked into the dict. */
export function addEntry(dict: Dict, key: Value | null, value: Value): void {
  const name = key && textIn(key);
  if (name !== null) dict.entries.set(name, value);
  else if (key) dict.rest.push(value);
  else
    for (const option of optionsOf(value))
      if (option.is === "dict") for (const [inner, entry] of option.entries) dict.entries.set(inner, entry);
}

function combine(run: Run, operator: string, left: Value, right: Value): Value {
  if (operator === "or" || operator === "and") {
    const holds = truthOf(run, left);
    if (holds === null) truthOf(run, right);
    return holds === null ? either([left, right]) : holds === (operator === "or") ? left : right;
  }
  if (left.is === "constant" && typeof left.value === "string") {
    if (right.is === "constant" && (operator === "==" || operator === "!="))
      return constant((left.value === right.value) === (operator === "=="));
    const known = right.is === "list" && right.fixed && right.items.every(({ is }) => is === "constant");
    if (known && operator.endsWith("in"))
      return constant(right.items.some((item) => textIn(item) === left.value) === (operator === "in"));
    if (operator === "%") for (const item of right.is === "list" ? right.items : [right]) display(run, item);
  }
  if (operator.endsWith("in")) itemOf(run, right);
  if (operator === "+" && (left.is === "list" || right.is === "list"))
    return listOf(...[left, right].flatMap((side) => (side.is === "list" ? side.items : [])));
  // Combined querysets load what the left one loads, unless that is none().
  if (operator === "|" && optionsOf(left).some(isEmpty))
    return either([...optionsOf(left).filter((side) => !isEmpty(side)), right]);
  return (operator === "|" || operator === "&") && optionsOf(left).some(({ is }) => is === "rows") ? left : UNKNOWN;
}

function isEmpty(value: Value): boolean {
  return value.is === "rows" && value.loading.marks.some(({ is }) => is === "none");
}

/** Whether a value is true; null when reading cannot tell. Asking fetches a queryset. */
export function truthOf(run: Run, value: Value): boolean | null {
  for (const option of optionsOf(value)) if (option.is === "rows" && !option.isManager) fetchRows(run, option, "all");
  return value.is === "constant" ? Boolean(value.value) : null;
}
