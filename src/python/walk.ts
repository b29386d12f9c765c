import type { Expression, Statement } from "./ast.ts";

/** The expressions directly inside one. */
export function innerExpressions(expression: Expression): Expression[] {
  switch (expression.is) {
    case "attribute":
      return [expression.object];
    case "call":
      return [expression.callee, ...expression.args.map(({ value }) => value)];
    case "sequence":
      return expression.items;
    case "index":
      return [expression.object, expression.index];
    case "dict":
      return expression.entries.flatMap(({ key, value }) => (key ? [key, value] : [value]));
    case "comprehension":
      return [
        ...expression.clauses.map(({ source }) => source),
        ...(expression.keyed ? [expression.keyed] : []),
        expression.element,
      ];
    case "lambda":
      return [expression.body];
    case "conditional":
      return [expression.test, ...expression.options];
    case "binary":
      return [expression.left, expression.right];
    case "binding":
    case "yield":
      return [expression.value];
    case "other":
      return expression.parts;
    default:
      return [];
  }
}

/** The expressions of a statement itself, without those of the statements under it. */
export function ownExpressions(statement: Statement): Expression[] {
  switch (statement.is) {
    case "assignment":
      return [statement.value, ...statement.targets];
    case "expression":
    case "return":
      return [statement.value];
    case "for":
      return [statement.source];
    case "if":
      return statement.branches.flatMap(({ test }) => test ?? []);
    case "block":
      return statement.heads;
    default:
      return [];
  }
}

/** The statements directly under one. */
export function innerStatements(statement: Statement): Statement[] {
  if (statement.is === "if") return statement.branches.flatMap(({ body }) => body);
  if (statement.is === "block") return statement.bodies.flat();
  return "body" in statement ? statement.body : [];
}
