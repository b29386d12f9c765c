import type { Block, Clause, Expression, Import, Span, Statement, StatementKeyword } from "./ast.ts";
import {
  NOTHING,
  operatorOf,
  toArguments,
  toExpression,
  toExpressionList,
  toParameters,
  toSequence,
} from "./expressions.ts";
import { toPattern } from "./patterns.ts";
import { childOf, operandsOf, type SyntaxNode, sourceOf } from "./syntax-node.ts";

interface File {
  text: string;
  /** The body of a function, which may have to be parsed first. */
  blockOf(definition: SyntaxNode): SyntaxNode | undefined;
}

export function toBody(node: SyntaxNode | undefined, file: File): Statement[] {
  return operandsOf(node).flatMap((child) => toStatement(child, file, []));
}

function toStatement(node: SyntaxNode, file: File, decorators: Expression[]): Statement | Statement[] {
  const { text } = file;
  const span = { from: node.from, to: node.to };
  const operands = operandsOf(node);
  const operand = (index: number): Expression => toExpression(operands[index], text);
  const bodyOf = (owner: SyntaxNode | undefined): Statement[] => toBody(childOf(owner, "block"), file);
  const isAsync = childOf(node, "async") !== undefined;
  switch (node.type) {
    case "decorated_definition": {
      const marks = operands.slice(0, -1).map((decorator) => toExpression(operandsOf(decorator)[0], text));
      return operands.slice(-1).flatMap((definition) => toStatement(definition, file, marks));
    }
    case "function_definition": {
      let body: Statement[] | undefined;
      const returns = childOf(node, "type");
      return {
        is: "function",
        name: sourceOf(operands[0], text),
        parameters: toParameters(childOf(node, "parameters"), text),
        returns: returns ? toExpression(returns, text) : null,
        decorators,
        async: isAsync,
        ...span,
        get body(): Statement[] {
          body ??= toBody(file.blockOf(node), file);
          return body;
        },
      };
    }
    case "class_definition": {
      const args = toArguments(childOf(node, "argument_list"), text);
      return {
        is: "class",
        name: sourceOf(operands[0], text),
        bases: args.flatMap(({ name, value }) => (name ? [] : value)),
        keywords: args.filter(({ name }) => name),
        decorators,
        body: bodyOf(node),
        ...span,
      };
    }
    case "expression_statement": {
      const [first] = node.children;
      if (first?.type.endsWith("assignment")) return toAssignment(first, text, span);
      return { is: "expression", value: toExpressionList(node.children, text), ...span };
    }
    case "import_statement":
    case "import_from_statement":
    case "future_import_statement":
      return { is: "import", names: toImports(node, text), ...span };
    case "return_statement":
      return { is: "return", value: operand(0), ...span };
    case "for_statement": {
      const otherwise = bodyOf(childOf(node, "else_clause"));
      const body = [...bodyOf(node), ...otherwise];
      return { is: "for", target: operand(0), source: operand(1), body, otherwise, async: isAsync, ...span };
    }
    case "if_statement": {
      const branches = withClauses(node).map((branch) => ({
        test: branch.type === "else_clause" ? null : toExpression(operandsOf(branch)[0], text),
        body: bodyOf(branch),
      }));
      return { is: "if", branches, ...span };
    }
    case "match_statement":
    case "while_statement":
    case "with_statement":
    case "try_statement": {
      const owners = node.type === "match_statement" ? operandsOf(childOf(node, "block")) : withClauses(node);
      const clauses = owners.map((owner) => toClause(owner, text));
      const keyword = keywordOf(node) as Block["keyword"];
      const heads = keyword === "try" ? clauses.flatMap(({ test }) => test ?? []) : toHeads(node, text);
      const bodies = owners.map(bodyOf);
      return { is: "block", keyword, loops: keyword === "while", async: isAsync, heads, bodies, clauses, ...span };
    }
    case "raise_statement": {
      const cause = childOf(node, "from") ? { cause: operand(1) } : {};
      return { is: "expression", keyword: "raise", value: operand(0), ...cause, ...span };
    }
    case "type_alias_statement": {
      const declares = { target: operand(0), annotation: operand(1) };
      return { is: "expression", keyword: "type", value: NOTHING, declares, ...span };
    }
    case "ERROR":
      return operands.flatMap((part) =>
        /_(?:statement|definition)$/.test(part.type) ? toStatement(part, file, []) : [],
      );
    default: {
      const keyword = node.children[0]?.type as StatementKeyword;
      return { is: "expression", keyword, value: toExpressionList(node.children, text), ...span };
    }
  }
}

function keywordOf({ type }: SyntaxNode): string {
  return type.replace(/_.*/, "");
}

function withClauses(node: SyntaxNode): SyntaxNode[] {
  return [node, ...node.children.filter(({ type }) => /^(?:elif|else|except|finally)_clause$/.test(type))];
}

function toAssignment(node: SyntaxNode, text: string, span: Span): Statement {
  const convert = (part: SyntaxNode | undefined): Expression => toExpression(part, text);
  const target = convert(node.children[0]);
  let last = node.children.at(-1);
  if (node.type === "augmented_assignment") {
    const operator = operatorOf(node.children[1], text).slice(0, -1);
    const value: Expression = { is: "binary", operator, left: target, right: convert(last), ...span };
    return { is: "assignment", targets: [target], value, ...span };
  }
  if (last?.type === "type")
    return { is: "expression", value: NOTHING, declares: { target, annotation: convert(last) }, ...span };
  const targets = [target];
  for (; last?.type === "assignment"; last = last.children.at(-1)) targets.push(convert(last.children[0]));
  const type = childOf(node, "type");
  return { is: "assignment", targets, value: convert(last), ...(type && { annotation: convert(type) }), ...span };
}

function toHeads(node: SyntaxNode, text: string): Expression[] {
  const contexts = childOf(node, "with_clause");
  if (!contexts)
    return operandsOf(node).flatMap((part) => (/^block$|_clause$/.test(part.type) ? [] : toExpression(part, text)));
  const items = operandsOf(contexts).flatMap(operandsOf);
  // The grammar may take the brackets around the contexts for those of an expression.
  const isWrapped = items.length === 1 && /^(?:tuple|parenthesized_expression)$/.test(items[0]?.type ?? "");
  return (isWrapped ? operandsOf(items[0]) : items).map((item) => {
    const [context, alias] = splitAlias(item);
    const value = toExpression(context, text);
    // `with a() as b` binds a name, as `b := a()` would.
    return alias ? { is: "binding", target: toExpression(alias, text), value, from: value.from, to: alias.to } : value;
  });
}

/** `value as alias`. The grammar may hang the alias on the last operand: `a if b else (c as d)`. */
function splitAlias(node: SyntaxNode): [value: SyntaxNode, alias?: SyntaxNode] {
  const [first, last] = [node.children[0], node.children.at(-1)];
  if (node.type === "as_pattern" && first) return [first, last];
  if (!last || last.to !== node.to) return [node];
  const [value, alias] = splitAlias(last);
  return alias ? [{ ...node, to: value.to, children: node.children.with(-1, value) }, alias] : [node];
}

function toClause(node: SyntaxNode, text: string): Clause {
  const keyword = keywordOf(node) as Clause["keyword"];
  const clause: Clause = { keyword, test: null, target: null, from: node.from, to: node.to };
  const head = operandsOf(node).filter(({ type }) => type !== "block");
  const [first] = head;
  if (keyword === "except" && first) {
    const [caught, alias = childOf(node, "as") && head[1]] = splitAlias(first);
    const isList = head.length > 1 && !alias;
    clause.test = isList ? toExpressionList(node.children.slice(0, -1), text) : toExpression(caught, text);
    clause.target = alias ? toExpression(alias, text) : null;
  } else if (keyword === "case" && first) {
    const guard = childOf(node, "if_clause");
    const patterns = head.filter((part) => part !== guard);
    const span = { from: first.from, to: patterns.at(-1)?.to ?? first.to };
    clause.test = guard ? toExpression(guard.children.at(-1), text) : null;
    clause.target = childOf(node, ",") ? toSequence(patterns, text, span, toPattern) : toPattern(first, text);
  }
  return clause;
}

function toImports(node: SyntaxNode, text: string): Import["names"] {
  const spell = (part: SyntaxNode | undefined): string => sourceOf(part, text).replace(/[\s\\]/g, "");
  const split = node.children.findIndex(({ type }) => type === "import");
  const source = split > 0 ? spell(node.children[1]) : null;
  return node.children.slice(split + 1).flatMap((item): Import["names"] => {
    if (item.type === ",") return [];
    const [name = "", , alias] = item.type === "aliased_import" ? item.children.map(spell) : [spell(item)];
    if (source !== null) return [{ bound: alias ?? name, module: source, member: name }];
    const top = name.split(".")[0] ?? name;
    return [{ bound: alias ?? top, module: alias ? name : top, member: null }];
  });
}
