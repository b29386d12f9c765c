import type { Expression, Statement } from "../../python/ast.ts";
import { toCallable } from "./callables.ts";
import { evaluate, fromDefinition, truthOf } from "./evaluate.ts";
import { itemOf, walk } from "./iterate.ts";
import type { Run } from "./run.ts";
import { atReturn } from "./spots.ts";
import { either, optionsOf, type Scope, textIn, UNKNOWN, type Value } from "./values.ts";

/** Follows statements once through, taking every branch that may be taken. True when they always return. */
export function follow(run: Run, scope: Scope, body: Statement[]): boolean {
  return body.some((statement) => followOne(run, scope, statement));
}

function followOne(run: Run, scope: Scope, statement: Statement): boolean {
  const stand = (span: { from: number; to: number }): void => {
    const frame = run.frames.at(-1);
    if (frame) frame.statement = frame.part = span;
  };
  stand(statement);
  switch (statement.is) {
    case "return":
      scope.results.push(atReturn(run, evaluate(run, scope, statement.value), scope, statement.value));
      return true;
    case "expression":
      evaluate(run, scope, statement.value);
      return false;
    case "assignment": {
      const value = evaluate(run, scope, statement.value);
      for (const target of statement.targets) assign(run, scope, target, value);
      return false;
    }
    case "for":
      stand({ from: statement.from, to: statement.source.to });
      assign(run, scope, statement.target, walk(run, scope, statement.source, evaluate(run, scope, statement.source)));
      run.inLoop(() => branch(run, scope, [statement.body, []]));
      return false;
    case "if": {
      const bodies: Statement[][] = [];
      let isSettled = false;
      let isByMethod = false;
      for (const { test, body } of statement.branches) {
        if (test) stand(test);
        const holds: boolean | null = isSettled ? false : test ? truthOf(run, evaluate(run, scope, test)) : true;
        isByMethod ||= test !== null && /\.method\b/.test(scope.module.source(test));
        if (holds !== false) bodies.push(body);
        else if (isByMethod)
          run.aside(() => follow(run, { ...scope, variables: new Map(scope.variables), results: [] }, body));
        isSettled ||= holds === true;
      }
      return branch(run, scope, isSettled ? bodies : [...bodies, []]);
    }
    case "block": {
      run.whiles += Number(statement.loops);
      const returns = followBlock(run, scope, statement);
      run.whiles -= Number(statement.loops);
      return returns;
    }
    case "function":
      scope.variables.set(statement.name, { ...toCallable(scope.module, statement), closure: scope });
      return false;
    case "class":
      scope.variables.set(statement.name, { is: "class", class: run.codebase.classOf(scope.module, statement) });
      return false;
    case "import":
      for (const entry of statement.names)
        scope.variables.set(entry.bound, fromDefinition(run, run.codebase.imported(scope.module, entry)));
      return false;
  }
}

function followBlock(run: Run, scope: Scope, { heads, bodies, loops }: Extract<Statement, { is: "block" }>): boolean {
  for (const head of heads) evaluate(run, scope, head);
  // The parts of a `try` build on each other, and any of them may be cut short.
  const returns = bodies.map((body, index) =>
    loops ? run.inLoop(() => branch(run, scope, [body, []])) : branch(run, scope, index === 0 ? [body] : [body, []]),
  );
  return bodies.length === 1 && returns[0] === true;
}

/** Follows each body from the same variables. Afterwards a variable holds what any of them left in it. */
function branch(run: Run, scope: Scope, bodies: Statement[][]): boolean {
  const before = scope.variables;
  const outcomes = bodies.flatMap((body) => {
    scope.variables = new Map(before);
    return follow(run, scope, body) ? [] : [scope.variables];
  });
  scope.variables = before;
  for (const name of new Set(outcomes.flatMap((variables) => [...variables.keys()]))) {
    before.set(name, either(outcomes.flatMap((variables) => variables.get(name) ?? [])));
  }
  return outcomes.length === 0;
}

export function assign(run: Run, scope: Scope, target: Expression, value: Value): void {
  if (target.is === "name") scope.variables.set(target.name, value);
  else if (target.is === "sequence") {
    for (const [position, part] of target.items.entries()) {
      const parts = optionsOf(value).map((option) =>
        option.is === "list" && option.fixed ? (option.items[position] ?? UNKNOWN) : itemOf(run, option),
      );
      assign(run, scope, part, either(parts));
    }
  } else if (target.is === "attribute" || target.is === "index") {
    const key = target.is === "attribute" ? target.name : textIn(evaluate(run, scope, target.index));
    const holders = optionsOf(evaluate(run, scope, target.object));
    if (run.ask((framework) => framework.store?.(run, { scope, node: target }, value))) return;
    for (const holder of holders) store(run, holder, key, value);
  }
}

export function store(run: Run, holder: Value, key: string | null, value: Value): void {
  const put = (into: Map<string, Value>, name: string): void => {
    // It may be under an `if`, so what was there may still be.
    into.set(name, either([value, ...(into.has(name) ? [into.get(name) ?? UNKNOWN] : [])]));
  };
  if (holder.is === "row") {
    run.changed.push({ row: holder, name: key });
    const holdsRows = optionsOf(value).some(({ is }) => is === "rows" || is === "list");
    if (key && holdsRows && !holder.model.fields.has(key)) run.keptOnRows.set(`${holder.model.table} ${key}`, value);
  } else if (holder.is === "object" && key !== null) put(holder.attributes, key);
  else if (holder.is === "list") holder.items.push(value);
  else if (holder.is === "dict" && key !== null) put(holder.entries, key);
  else if (holder.is === "dict") holder.rest.push(value);
  else if (value.is === "rows") value.queryset.unread.push("an object that it is stored in");
}
