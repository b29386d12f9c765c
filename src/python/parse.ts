import { parser } from "@lezer/python";
import type { Expression, Import, Statement } from "./ast.ts";
import { toArguments, toExpression, toExpressionList, toParameters } from "./expressions.ts";
import { isOperand, partsOf, type SyntaxNode, splitAt } from "./syntax-node.ts";

export interface Parsed {
  body: Statement[];
  /** The offset of the first syntax error. What stands around one is still read. */
  errorAt: number | null;
}

export function parsePython(text: string): Parsed {
  const tree = parser.parse(text.endsWith("\n") ? text : `${text}\n`);
  let errorAt: number | null = null;
  const cursor = tree.cursor();
  while (errorAt === null && cursor.next()) if (cursor.type.isError) errorAt = cursor.from;
  return { body: toBody(tree.topNode, text), errorAt };
}

function toBody(node: SyntaxNode | null | undefined, text: string): Statement[] {
  return (node ? partsOf(node) : []).filter(isOperand).flatMap((child) => toStatements(child, text, []));
}

function toStatements(node: SyntaxNode, text: string, decorators: Expression[]): Statement[] {
  const span = { from: node.from, to: node.to };
  const parts = partsOf(node);
  const list = (nodes: SyntaxNode[] = []): Expression => toExpressionList(nodes, text);
  const name = (): string => text.slice(parts[1]?.from, parts[1]?.to);
  switch (node.name) {
    case "StatementGroup":
      return toBody(node, text);
    case "DecoratedStatement": {
      const marks = node.getChildren("Decorator").map((decorator) => toDecorator(decorator, text));
      return node.lastChild ? toStatements(node.lastChild, text, marks) : [];
    }
    case "FunctionDefinition": {
      let body: Statement[] | undefined;
      const parameters = toParameters(node.getChild("ParamList"), text);
      const definition = {
        is: "function" as const,
        name: name(),
        parameters,
        decorators,
        ...span,
        // Most of a file's functions are never entered.
        get body(): Statement[] {
          body ??= toBody(node.getChild("Body"), text);
          return body;
        },
      };
      return [definition];
    }
    case "ClassDefinition": {
      const bases = toArguments(node.getChild("ArgList"), text).flatMap((base) => (base.name ? [] : base.value));
      return [{ is: "class", name: name(), bases, decorators, body: toBody(node.getChild("Body"), text), ...span }];
    }
    case "AssignStatement": {
      const sides = splitAt(parts, "AssignOp").map(list);
      const value = sides.pop();
      return value && sides.length > 0 ? [{ is: "assignment", targets: sides, value, ...span }] : [];
    }
    case "UpdateStatement": {
      const [left, right] = splitAt(parts, "UpdateOp").map(list) as [Expression, Expression];
      const mark = node.getChild("UpdateOp");
      const operator = text.slice(mark?.from, mark?.to).slice(0, -1);
      return [{ is: "assignment", targets: [left], value: { is: "binary", operator, left, right, ...span }, ...span }];
    }
    case "ImportStatement":
      return [{ is: "import", names: toImports(parts, text), ...span }];
    case "ReturnStatement":
      return [{ is: "return", value: list(parts), ...span }];
    case "YieldStatement":
      return [{ is: "expression", value: toExpression(node, text), ...span }];
    case "ForStatement": {
      const [target, source] = splitAt(parts, "in", "Body");
      const body = node.getChildren("Body").flatMap((part) => toBody(part, text));
      return [{ is: "for", target: list(target), source: list(source), body, ...span }];
    }
    case "IfStatement": {
      const branches = splitAt(parts.slice(1), "elif", "else").map((run) => ({
        test: run.length > 1 ? list(run) : null,
        body: toBody(run.at(-1), text),
      }));
      return [{ is: "if", branches, ...span }];
    }
    case "MatchStatement":
    case "WhileStatement":
    case "WithStatement":
    case "TryStatement": {
      const cases = node
        .getChild("MatchBody")
        ?.getChildren("MatchClause")
        .map((clause) => clause.getChild("Body"));
      const bodies = (cases ?? node.getChildren("Body")).map((body) => toBody(body, text));
      const heads =
        node.name === "WithStatement"
          ? toContexts(parts, text)
          : parts
              .filter((part) => isOperand(part) && part.name !== "MatchBody")
              .map((part) => toExpression(part, text));
      return [{ is: "block", loops: node.name === "WhileStatement", heads, bodies, ...span }];
    }
    default:
      return [{ is: "expression", value: list(parts), ...span }];
  }
}

/** `with a() as b` binds a name, as `b := a()` would. */
function toContexts(parts: SyntaxNode[], text: string): Expression[] {
  return splitAt(parts, ",", "Body").flatMap((run): Expression[] => {
    const [value, target] = run.filter(isOperand).map((part) => toExpression(part, text));
    return value ? [target ? { is: "binding", target, value, from: value.from, to: target.to } : value] : [];
  });
}

function toDecorator(node: SyntaxNode, text: string): Expression {
  const [first, ...rest] = node.getChildren("VariableName");
  const callee = rest.reduce<Expression>(
    (object, part) => ({
      is: "attribute",
      object,
      name: text.slice(part.from, part.to),
      from: object.from,
      to: part.to,
    }),
    toExpression(first, text),
  );
  const list = node.getChild("ArgList");
  return list ? { is: "call", callee, args: toArguments(list, text), from: callee.from, to: list.to } : callee;
}

function toImports(parts: SyntaxNode[], text: string): Import["names"] {
  const spell = (nodes: SyntaxNode[] = []): string => nodes.map((node) => text.slice(node.from, node.to)).join("");
  const [source = [], names = []] = splitAt(parts, "import");
  return splitAt(names, ",").flatMap((run): Import["names"] => {
    const [name = "", alias] = splitAt(run, "as").map(spell);
    if (!name) return [];
    if (source.length > 0) return [{ bound: alias ?? name, module: spell(source.slice(1)), member: name }];
    const top = name.split(".")[0] ?? name;
    return [{ bound: alias ?? top, module: alias ? name : top, member: null }];
  });
}
