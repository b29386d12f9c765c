import type { Expression, FunctionDefinition, Import, Span, Statement } from "../../python/ast.ts";
import { innerExpressions } from "../../python/walk.ts";
import type { Module } from "../code/module.ts";

/** A part of a function that may not run, or may run again. Two arms of one owner never run in the same pass. */
export interface Arm {
  is: "branch" | "handler" | "loop";
  owner: Span;
  /** What a `for` goes through. */
  source?: Expression;
}

/** One thing that a function does. "start" begins a statement, and "iterate" a loop's first turn. */
export type Action = { statement: Span; arms: Arm[] } & (
  | { is: "start" | "iterate" | "exit" }
  | { is: "use"; expression: Expression }
  | { is: "bind"; target: Expression; value: Expression; each: boolean }
  | { is: "import"; names: Import["names"] }
);

/** A function's calls, attribute reads and assignments, in the order in which Python comes to them. */
export function actionsOf(definition: FunctionDefinition, module: Module): Action[] {
  const actions: Action[] = [];

  function read(expression: Expression, statement: Span, arms: Arm[]): void {
    if (expression.is === "comprehension") {
      let inner = arms;
      for (const { target, source } of expression.clauses) {
        read(source, statement, inner);
        if (target) inner = enterLoop(expression, target, source, statement, inner);
      }
      for (const part of [expression.keyed, expression.element]) if (part) read(part, statement, inner);
    } else if (expression.is === "conditional") {
      read(expression.test, statement, arms);
      for (const option of expression.options) read(option, statement, [...arms, { is: "branch", owner: expression }]);
    } else for (const part of operandsOf(expression)) read(part, statement, arms);
    if (expression.is === "call" || expression.is === "attribute")
      actions.push({ is: "use", expression, statement, arms });
    if (expression.is === "binding")
      actions.push({ is: "bind", target: expression.target, value: expression.value, each: false, statement, arms });
  }

  function enterLoop(owner: Span, target: Expression, source: Expression, statement: Span, arms: Arm[]): Arm[] {
    const inner: Arm[] = [...arms, { is: "loop", owner, source }];
    actions.push(
      { is: "iterate", statement, arms },
      { is: "bind", target, value: source, each: true, statement, arms: inner },
    );
    return inner;
  }

  function begin(statement: Span, expressions: Expression[], arms: Arm[]): void {
    actions.push({ is: "start", statement, arms });
    for (const expression of expressions) read(expression, statement, arms);
  }

  function walkBlock(block: Statement & { is: "block" }, arms: Arm[]): void {
    const inner: Arm[] = block.loops ? [...arms, { is: "loop", owner: block }] : arms;
    const opens = (word: string): boolean => module.text.startsWith(word, block.from);
    if (!opens("try")) begin({ from: block.from, to: block.heads.at(-1)?.to ?? block.from }, block.heads, inner);
    for (const [index, body] of block.bodies.entries()) {
      const header = module.text.slice(block.bodies[index - 1]?.at(-1)?.to ?? block.from, body[0]?.from);
      if (opens("match")) walk(body, [...inner, { is: "branch", owner: block }]);
      else walk(body, /^\s*except\b/m.test(header) ? [...inner, { is: "handler", owner: block }] : inner);
    }
  }

  function walk(body: Statement[], arms: Arm[]): void {
    for (const statement of body) {
      if (statement.is === "import") actions.push({ is: "import", names: statement.names, statement, arms });
      else if (statement.is === "block") walkBlock(statement, arms);
      else if (statement.is === "for") {
        const head = { from: statement.from, to: statement.source.to };
        begin(head, [statement.source], arms);
        walk(statement.body, enterLoop(statement, statement.target, statement.source, head, arms));
      } else if (statement.is === "if") {
        let rest = arms;
        for (const { test, body: branch } of statement.branches) {
          if (test) begin(test, [test], rest);
          const owner = test ?? statement;
          walk(branch, test ? [...rest, { is: "branch", owner }] : rest);
          rest = [...rest, { is: "branch", owner }];
        }
      } else if ("value" in statement) {
        const { value } = statement;
        begin(statement, [value], arms);
        if (statement.is === "assignment")
          for (const target of statement.targets)
            actions.push({ is: "bind", target, value, each: false, statement, arms });
        else if (statement.is === "return" || /^raise\b/.test(module.source(statement)))
          actions.push({ is: "exit", statement, arms });
      }
    }
  }

  walk(definition.body, []);
  return actions;
}

/** Without a lambda's body, which runs at another time. */
function operandsOf(expression: Expression): Expression[] {
  return expression.is === "lambda" ? [] : innerExpressions(expression);
}

/** Whether an action is in every arm of a list. */
export function isWithin(action: Action, arms: Arm[]): boolean {
  return arms.every((arm) => action.arms.includes(arm));
}

export function excludeEachOther(a: Action, b: Action): boolean {
  return a.arms.some((arm) => arm.is !== "loop" && b.arms.some((other) => other !== arm && other.owner === arm.owner));
}
