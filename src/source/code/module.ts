import {
  type Assignment,
  type ClassDefinition,
  type FunctionDefinition,
  flatten,
  type Import,
  type Statement,
} from "../../python/ast.ts";
import { parsePython } from "../../python/parse.ts";

export type Binding = FunctionDefinition | ClassDefinition | Assignment | Import;

/** One Python file of the project, parsed. */
export class Module {
  /** From the project's root. */
  readonly file: string;
  readonly text: string;
  readonly body: Statement[];
  readonly errorLine: number | null;
  readonly bindings: Map<string, Binding>;
  private readonly lineStarts: number[] = [0];

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.lineStarts.push(at + 1);
    const { body, errorAt } = parsePython(text);
    this.body = body;
    this.errorLine = errorAt === null ? null : this.lineAt(errorAt);
    this.bindings = bindingsOf(body);
  }

  lineAt(offset: number): number {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  startOfLine(line: number): number {
    return this.lineStarts[line - 1] ?? this.text.length;
  }

  /** Without its indentation. */
  lineText(line: number): string {
    return this.text.slice(this.startOfLine(line), this.startOfLine(line + 1)).trim();
  }

  /** The white space that the line of an offset starts with. */
  indentAt(offset: number): string {
    return /^[ \t]*/.exec(this.text.slice(this.startOfLine(this.lineAt(offset)), offset + 1))?.[0] ?? "";
  }

  source({ from, to }: { from: number; to: number }): string {
    return this.text.slice(from, to);
  }
}

/** The last statement to bind each name of a module or a class. */
export function bindingsOf(body: Statement[]): Map<string, Binding> {
  const bindings = new Map<string, Binding>();
  for (const statement of flatten(body)) {
    if (statement.is === "function" || statement.is === "class") {
      // A property's setter has the name of its getter.
      const accessor = statement.decorators.some(
        (mark) => mark.is === "attribute" && /^(?:setter|deleter)$/.test(mark.name),
      );
      if (!accessor) bindings.set(statement.name, statement);
    } else if (statement.is === "import") for (const { bound } of statement.names) bindings.set(bound, statement);
    else if (statement.is === "assignment")
      for (const target of statement.targets) if (target.is === "name") bindings.set(target.name, statement);
  }
  return bindings;
}
