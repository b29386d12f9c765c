import type { Expression } from "./ast.ts";
import { NOTHING, toExpression, toSequence } from "./expressions.ts";
import { childOf, type SyntaxNode, sourceOf } from "./syntax-node.ts";

/** The pattern of a `case`, as the expression that it looks like. `as` is a binding, and `_` a name. */
export function toPattern(node: SyntaxNode | undefined, text: string): Expression {
  if (!node) return NOTHING;
  const span = { from: node.from, to: node.to };
  const parts = partsOf(node);
  const part = (index: number): Expression => toPattern(parts.at(index), text);
  switch (node.type) {
    case "case_pattern":
    case "splat_pattern":
      return part(0);
    case "_":
      return { is: "name", name: "_", ...span };
    case "negative":
    case "complex_pattern":
      return { is: "constant", source: sourceOf(node, text), ...span };
    case "dotted_name":
      return parts
        .slice(1)
        .reduce<Expression>(
          (object, name) => ({ is: "attribute", object, name: sourceOf(name, text), from: span.from, to: name.to }),
          part(0),
        );
    case "as_pattern":
      return { is: "binding", target: part(-1), value: part(0), ...span };
    case "union_pattern":
      return parts.slice(1).reduce<Expression>(
        (left, right) => ({
          is: "binary",
          operator: "|",
          left,
          right: toPattern(right, text),
          ...span,
          to: right.to,
        }),
        part(0),
      );
    case "tuple_pattern":
    case "list_pattern": {
      const isGroup = node.type === "tuple_pattern" && node.children.length === 1;
      return isGroup ? part(0) : toSequence(parts, text, span, toPattern);
    }
    case "dict_pattern": {
      const entries = parts.flatMap(({ type }, index): { key: Expression | null; value: Expression }[] => {
        if (type === "splat_pattern") return [{ key: null, value: part(index) }];
        return type === "case_pattern" ? [{ key: part(index - 1), value: part(index) }] : [];
      });
      return { is: "dict", entries, ...span };
    }
    case "keyword_pattern":
      return part(-1);
    case "class_pattern": {
      const args = parts.slice(1).map((argument) => ({
        name: keywordOf(argument, text),
        spread: false,
        value: toPattern(argument, text),
        from: argument.from,
        to: argument.to,
      }));
      return { is: "call", callee: part(0), args, ...span };
    }
    default:
      return toExpression(node, text);
  }
}

/** The grammar reads `a=b as c` as `(a=b) as c`. */
function keywordOf(argument: SyntaxNode, text: string): string | null {
  const keyword = childOf(childOf(argument, "as_pattern")?.children[0] ?? argument, "keyword_pattern");
  return keyword ? sourceOf(keyword.children[0], text) : null;
}

/** A minus and its number are two children, which become one. */
function partsOf({ children }: SyntaxNode): SyntaxNode[] {
  return children.flatMap((child, index) => {
    const before = children[index - 1];
    if (before?.type === "-") return { ...child, type: "negative", from: before.from };
    return /^(?:[-,|]|\*+|as)$/.test(child.type) ? [] : child;
  });
}
