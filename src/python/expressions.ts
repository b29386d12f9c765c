import type { Argument, Expression, Parameter, Span } from "./ast.ts";
import { decode } from "./strings.ts";
import { childOf, operandsOf, type SyntaxNode, sourceOf } from "./syntax-node.ts";

export const NOTHING: Expression = { is: "constant", source: "None", from: 0, to: 0 };
const OPENING = /^([a-z]*)("""|'''|"|'|)/i;

/** The children of a node as one expression: with commas between them, they are a tuple. */
export function toExpressionList(nodes: SyntaxNode[], text: string): Expression {
  const items = operandsOf({ type: "", from: 0, to: 0, children: nodes });
  const [first] = items;
  if (!first || !nodes.some(({ type }) => type === ",")) return toExpression(first, text);
  return toSequence(items, text, { from: first.from, to: nodes.at(-1)?.to ?? first.to });
}

export function toExpression(node: SyntaxNode | undefined, text: string): Expression {
  if (!node) return NOTHING;
  const span = spanOf(node, text);
  if (node.type === "identifier") return { is: "name", name: sourceOf(node, text), ...span };
  const operands = operandsOf(node);
  const operand = (index: number): Expression => toExpression(operands.at(index), text);
  const all = (): Expression[] => operands.map((part) => toExpression(part, text));
  switch (node.type) {
    case "string":
      return toText(node, text);
    case "concatenated_string": {
      const parts = all();
      const pieces = parts.flatMap((part) =>
        part.is === "text" ? part.value : (part.is === "other" && part.pieces) || [],
      );
      return { is: "other", formats: false, parts, pieces, ...span };
    }
    case "integer":
    case "float":
    case "true":
    case "false":
    case "none":
      return { is: "constant", source: sourceOf(node, text), ...span };
    case "parenthesized_expression":
    case "parenthesized_list_splat":
    case "list_splat":
    case "list_splat_pattern":
    case "dictionary_splat":
    case "splat_type":
    case "as_pattern_target":
    case "await":
    case "type":
      return operand(0);
    case "attribute":
    case "member_type":
      return { is: "attribute", object: operand(0), name: sourceOf(operands.at(-1), text), ...span };
    case "subscript":
    case "generic_type": {
      const inside = childOf(node, "type_parameter")?.children ?? node.children.slice(1);
      const slice = inside.some(({ type }) => type === "slice");
      return { is: "index", object: operand(0), index: toExpressionList(inside, text), slice, ...span };
    }
    case "call":
      return { is: "call", callee: operand(0), args: toArguments(operands.at(-1), text), ...span };
    case "tuple":
    case "tuple_pattern":
      return node.children.length === 1 ? operand(0) : toSequence(operands, text, span);
    case "list":
    case "list_pattern":
    case "set":
      return toSequence(operands, text, span);
    case "expression_list":
    case "pattern_list":
      return toExpressionList(node.children, text);
    case "dictionary":
      return { is: "dict", entries: operands.map((entry) => toEntry(entry, text)), ...span };
    case "generator_expression":
    case "list_comprehension":
    case "set_comprehension":
    case "dictionary_comprehension":
      return toComprehension(node, text, span);
    case "lambda": {
      const parameters = toParameters(childOf(node, "lambda_parameters"), text);
      return { is: "lambda", parameters, body: operand(-1), ...span };
    }
    case "conditional_expression": {
      const [first, test, second] = [operand(0), operand(1), operand(2)];
      // The grammar reads `a := b if c else d` as `(a := b) if c else d`.
      if (first.is !== "binding" || first.from !== span.from)
        return { is: "conditional", test, options: [first, second], ...span };
      const from = operandsOf(operands[0]).at(-1)?.from ?? span.from;
      return {
        ...first,
        value: { is: "conditional", test, options: [first.value, second], from, to: span.to },
        ...span,
      };
    }
    case "binary_operator":
    case "boolean_operator":
    case "comparison_operator":
    case "union_type": {
      const operators = node.children.filter((child) => !operands.includes(child));
      return operands.slice(1).reduce<Expression>((left, right, index) => {
        const operator = operatorOf(operators[index], text);
        return { is: "binary", operator, left, right: toExpression(right, text), from: span.from, to: right.to };
      }, operand(0));
    }
    case "not_operator":
    case "unary_operator":
      // A star that `simplify` has written as a plus.
      if (text[node.from] === "*") return operand(0);
      return { is: "other", formats: false, operator: node.children[0]?.type, parts: all(), ...span };
    case "named_expression":
      return { is: "binding", target: operand(0), value: operand(1), ...span };
    case "yield":
      return { is: "yield", value: operand(0), each: childOf(node, "from") !== undefined, ...span };
    default:
      return { is: "other", formats: false, parts: all(), ...span };
  }
}

/** `not in` and `is not` may have anything between their words. */
export function operatorOf(node: SyntaxNode | undefined, text: string): string {
  return node?.type.includes(" ") ? node.type : sourceOf(node, text);
}

/** Without a star before it, which the grammar may put deep inside: `*a.b()` as `(*a).b()`. */
function spanOf({ from, to }: SyntaxNode, text: string): Span {
  const star = text[from] === "*" ? /^\*+\s*/.exec(text.slice(from, to)) : null;
  return { from: from + (star?.[0].length ?? 0), to };
}

export function toSequence(nodes: SyntaxNode[], text: string, span: Span, convert = toExpression): Expression {
  const starred = nodes.flatMap(({ from }, index) => (text[from] === "*" ? index : []));
  return { is: "sequence", items: nodes.map((node) => convert(node, text)), starred, ...span };
}

function toText(node: SyntaxNode, text: string): Expression {
  const span = { from: node.from, to: node.to };
  const [opening = "", prefix = "", quote = ""] = OPENING.exec(text.slice(node.from, node.from + 5)) ?? [];
  let at = node.from + opening.length;
  const end = node.to - quote.length;
  if (!/[ft]/i.test(prefix)) {
    const written = text.slice(at, end);
    return { is: "text", text: written, value: decode(written, prefix), ...span };
  }
  const parts: Expression[] = [];
  const pieces: (string | Expression)[] = [];
  for (const child of node.children) {
    if (child.type !== "interpolation") continue;
    const field = toField(child, text);
    const isPlain = child.children.length === 1 && !/=\s*\}$/.test(sourceOf(child, text));
    parts.push(field);
    pieces.push(decode(text.slice(at, child.from), prefix), (isPlain && field.parts[0]) || field);
    at = child.to;
  }
  pieces.push(decode(text.slice(at, end), prefix));
  return { is: "other", formats: false, parts, pieces: pieces.filter((piece) => piece !== ""), ...span };
}

/** `{value:{width}}` in an f-string. */
function toField(node: SyntaxNode, text: string): Expression & { is: "other" } {
  const nested = operandsOf(childOf(node, "format_specifier")).map((inner) => toField(inner, text));
  const parts = [toExpression(node.children[0], text), ...nested];
  return { is: "other", formats: true, parts, from: node.from, to: node.to };
}

export function toArguments(list: SyntaxNode | undefined, text: string): Argument[] {
  if (list?.type === "generator_expression") {
    const whole = { from: list.children[0]?.from ?? list.from, to: list.children.at(-1)?.to ?? list.to };
    return [{ name: null, spread: false, value: toComprehension(list, text, whole), ...whole }];
  }
  return operandsOf(list).map((node) => {
    const isNamed = node.type === "keyword_argument";
    return {
      name: isNamed ? sourceOf(node.children[0], text) : null,
      spread: text[node.from] === "*",
      value: toExpression(isNamed ? node.children.at(-1) : node, text),
      from: node.from,
      to: node.to,
    };
  });
}

export function toParameters(list: SyntaxNode | undefined, text: string): Parameter[] {
  return operandsOf(list).flatMap((node): Parameter[] => {
    if (node.type.endsWith("_separator")) return [];
    const declared = sourceOf(node.type.endsWith("_parameter") ? node.children[0] : node, text);
    const annotation = childOf(node, "type");
    return [
      {
        name: declared.replace(/^\*+\s*/, ""),
        spread: declared.startsWith("**") ? "**" : declared.startsWith("*") ? "*" : null,
        fallback: node.type.endsWith("default_parameter") ? toExpression(node.children.at(-1), text) : null,
        annotation: annotation ? toExpression(annotation, text) : null,
      },
    ];
  });
}

function toEntry(node: SyntaxNode | undefined, text: string): { key: Expression | null; value: Expression } {
  if (node?.type !== "pair") return { key: null, value: toExpression(node, text) };
  return { key: toExpression(node.children[0], text), value: toExpression(node.children.at(-1), text) };
}

function toComprehension(node: SyntaxNode, text: string, span: Span): Expression {
  const [head, ...clauses] = operandsOf(node);
  const { key, value } = toEntry(head, text);
  return {
    is: "comprehension",
    element: value,
    keyed: key,
    clauses: clauses.map((clause) => {
      const operands = operandsOf(clause);
      return {
        target: clause.type === "for_in_clause" ? toExpression(operands[0], text) : null,
        source: toExpression(operands.at(-1), text),
        async: childOf(clause, "async") !== undefined,
      };
    }),
    ...span,
  };
}
