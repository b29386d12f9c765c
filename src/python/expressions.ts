import type { Argument, Expression, Parameter, Span } from "./ast.ts";
import { isOperand, partsOf, type SyntaxNode, splitAt } from "./syntax-node.ts";

const NOTHING: Expression = { is: "constant", source: "None", from: 0, to: 0 };
const STRING = /^[a-z]*("""|'''|"|')([\s\S]*)\1$/i;

/** A run of sibling nodes as one expression: with commas between them, they are a tuple. */
export function toExpressionList(nodes: SyntaxNode[], text: string): Expression {
  const items = nodes.filter(isOperand).map((node) => toExpression(node, text));
  const [first] = items;
  if (!first) return NOTHING;
  return nodes.some(({ name }) => name === ",")
    ? { is: "sequence", items, from: first.from, to: nodes.at(-1)?.to ?? first.to }
    : first;
}

export function toExpression(node: SyntaxNode | undefined, text: string): Expression {
  if (!node) return NOTHING;
  const span: Span = { from: node.from, to: node.to };
  const source = (): string => text.slice(node.from, node.to);
  if (node.name === "VariableName") return { is: "name", name: source(), ...span };
  if (node.name === "String") return { is: "text", text: STRING.exec(source())?.[2] ?? "", ...span };
  if (/^(?:Number|Boolean|None)$/.test(node.name)) return { is: "constant", source: source(), ...span };

  const parts = partsOf(node);
  const operands = parts.filter(isOperand);
  const operand = (index: number): Expression => toExpression(operands.at(index), text);
  const all = (): Expression[] => operands.map((part) => toExpression(part, text));
  switch (node.name) {
    case "ParenthesizedExpression":
    case "AwaitExpression":
      return operand(0);
    case "MemberExpression":
      return toMember(operand(0), operands.slice(1), text, span);
    case "CallExpression":
      return { is: "call", callee: operand(0), args: toArguments(operands[1], text), ...span };
    case "ArrayExpression":
    case "TupleExpression":
    case "SetExpression":
      return { is: "sequence", items: all(), ...span };
    case "DictionaryExpression":
      return { is: "dict", entries: toEntries(parts, text), ...span };
    case "ComprehensionExpression":
    case "ArrayComprehensionExpression":
    case "SetComprehensionExpression":
    case "DictionaryComprehensionExpression":
      return toComprehension(parts, text, span);
    case "LambdaExpression":
      return { is: "lambda", parameters: toParameters(node.getChild("ParamList"), text), body: operand(-1), ...span };
    case "ConditionalExpression":
      return { is: "conditional", test: operand(1), options: [operand(0), operand(2)], ...span };
    case "BinaryExpression": {
      const operator = text.slice(operands[0]?.to, operands[1]?.from).trim().replace(/\s+/g, " ");
      return { is: "binary", operator, left: operand(0), right: operand(1), ...span };
    }
    case "NamedExpression":
      return { is: "binding", target: operand(0), value: operand(1), ...span };
    case "YieldExpression":
    case "YieldStatement":
      return { is: "yield", value: toExpressionList(parts, text), each: parts[1]?.name === "from", ...span };
    default:
      return { is: "other", formats: node.name === "FormatReplacement", parts: all(), ...span };
  }
}

function toMember(object: Expression, rest: SyntaxNode[], text: string, span: Span): Expression {
  const [first] = rest;
  if (first?.name === "PropertyName")
    return { is: "attribute", object, name: text.slice(first.from, first.to), ...span };
  const inside = first?.name === "Subscript" ? partsOf(first) : rest;
  return {
    is: "index",
    object,
    index: toExpressionList(inside, text),
    slice: inside.some(({ name }) => name === "Slice"),
    ...span,
  };
}

export function toArguments(list: SyntaxNode | null | undefined, text: string): Argument[] {
  const parts = list ? partsOf(list) : [];
  const whole = { from: parts[0]?.from ?? 0, to: parts.at(-1)?.to ?? 0 };
  if (parts.some(({ name }) => name === "for"))
    return [{ name: null, spread: false, value: toComprehension(parts, text, whole), ...whole }];
  return splitAt(parts, ",").flatMap((run) => {
    const [first, second] = run;
    if (!first) return [];
    const name = second?.name === "AssignOp" && text[second.from] === "=" ? text.slice(first.from, first.to) : null;
    return [
      {
        name,
        spread: first.name.startsWith("*"),
        value: toExpression(run.at(-1), text),
        from: first.from,
        to: run.at(-1)?.to ?? first.to,
      },
    ];
  });
}

export function toParameters(list: SyntaxNode | null, text: string): Parameter[] {
  return splitAt(list ? partsOf(list) : [], ",").flatMap((run) => {
    const variable = run.find(({ name }) => name === "VariableName");
    if (!variable) return [];
    const mark = run[0]?.name;
    const fallback = run.some(({ name }) => name === "AssignOp") ? toExpression(run.at(-1), text) : null;
    return [
      { name: text.slice(variable.from, variable.to), spread: mark === "*" || mark === "**" ? mark : null, fallback },
    ];
  });
}

function toEntries(parts: SyntaxNode[], text: string): { key: Expression | null; value: Expression }[] {
  return splitAt(parts, ",")
    .filter((run) => run.length > 0)
    .map((run) => ({
      key: run[0]?.name === "**" ? null : toExpression(run[0], text),
      value: toExpression(run.at(-1), text),
    }));
}

function toComprehension(parts: SyntaxNode[], text: string, span: Span): Expression {
  const [head = [], ...clauses] = splitAt(parts, "for", "if");
  return {
    is: "comprehension",
    element: toExpression(head.at(-1), text),
    keyed: head.some(({ name }) => name === ":") ? toExpression(head[0], text) : null,
    clauses: clauses.map((clause) => {
      const [target = [], source] = splitAt(clause, "in");
      return {
        target: source ? toExpressionList(target, text) : null,
        source: toExpressionList(source ?? target, text),
      };
    }),
    ...span,
  };
}
