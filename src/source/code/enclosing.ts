import type { LoopStatement } from "../../evidence/call-tree/node.ts";
import { type Expression, lastName, type Span, type Statement } from "../../python/ast.ts";
import { innerExpressions, innerStatements, ownExpressions } from "../../python/walk.ts";
import type { Module } from "./module.ts";

/** The statements that a line is in, outermost first. */
export function statementsAround(module: Module, line: number): Statement[] {
  const around: Statement[] = [];
  for (let body = module.body; ; ) {
    const statement = body.findLast((one) => holdsLine(module, one, line));
    if (!statement) return around;
    around.push(statement);
    body = innerStatements(statement);
  }
}

/** The loops of its own function that repeat a line, outermost first. What a `for` walks is fetched outside it. */
export function loopsAround(module: Module, line: number): LoopStatement[] {
  const around = statementsAround(module, line);
  const own = around.slice(around.findLastIndex(({ is }) => is === "function" || is === "class") + 1);
  const innermost = own.at(-1);
  const loops = [
    ...own.flatMap((statement) => statementLoop(module, statement) ?? []),
    ...(innermost ? ownExpressions(innermost) : []).flatMap((expression) => comprehensionsIn(module, expression, line)),
  ];
  return loops.filter(({ firstLine, lastLine }) => firstLine <= line && line <= lastLine);
}

function statementLoop(module: Module, statement: Statement): LoopStatement | null {
  const line = module.lineAt(statement.from);
  const loop = { line, lastLine: lastLineOf(module, statement), code: module.lineText(line), comprehension: false };
  if (statement.is === "block" && statement.loops) return { ...loop, firstLine: line, item: null, walks: "" };
  if (statement.is !== "for") return null;
  const code = module.source({ from: statement.from, to: statement.source.to }).split(/\s+/).join(" ");
  const header = module.lineAt(statement.source.to) > line ? { code } : {};
  return {
    ...loop,
    ...header,
    firstLine: module.lineAt((statement.body[0] ?? statement).from),
    walks: module.source(statement.source),
    item: itemName(statement.target, statement.source),
  };
}

function comprehensionsIn(module: Module, expression: Expression, line: number): LoopStatement[] {
  if (!holdsLine(module, expression, line)) return [];
  const inner = innerExpressions(expression).flatMap((part) => comprehensionsIn(module, part, line));
  const { target, source } = (expression.is === "comprehension" && expression.clauses[0]) || {};
  if (!target || !source) return inner;
  const start = module.lineAt(target.from);
  const lines = { firstLine: module.lineAt(expression.from), lastLine: lastLineOf(module, expression) };
  return [
    {
      line: start,
      ...lines,
      code: module.lineText(start),
      item: itemName(target, source),
      walks: module.source(source),
      comprehension: true,
    },
    ...inner,
  ];
}

/** Of several names it is the first, unless that is an index or a key. */
function itemName(target: Expression, source: Expression): string | null {
  const item =
    target.is === "sequence" ? target.items.at(/^(?:enumerate|items)$/.test(lastName(source)) ? -1 : 0) : target;
  return item?.is === "name" && /^[a-z]\w{2,40}$/i.test(item.name) ? item.name : null;
}

function holdsLine(module: Module, span: Span, line: number): boolean {
  return module.lineAt(span.from) <= line && line <= lastLineOf(module, span);
}

/** A block's span can take in the line break after it. */
function lastLineOf(module: Module, { from, to }: Span): number {
  let last = to - 1;
  while (last > from && /\s/.test(module.text.charAt(last))) last--;
  return module.lineAt(last);
}
