import type { Expression } from "../../python/ast.ts";
import { evaluate as evaluateWith } from "../../python/evaluator/expressions.ts";
import { truthOf as truthWith } from "../../python/evaluator/operators.ts";
import type { Definition } from "../code/codebase.ts";
import { newScope, toCallable } from "./callables.ts";
import type { Run } from "./run.ts";
import { type Scope, UNKNOWN, type Value } from "./values.ts";

export { addEntry } from "../../python/evaluator/containers.ts";

export function evaluate(run: Run, scope: Scope, node: Expression): Value {
  return evaluateWith(run.host, scope, node);
}

/** Null when reading cannot tell. Asking fetches a queryset. */
export function truthOf(run: Run, value: Value): boolean | null {
  return truthWith(run.host, value);
}

/** A name of the class body, the module or the builtins. */
export function lookUp(run: Run, scope: Scope, name: string): Value {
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
