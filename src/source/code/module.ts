import { installedPath } from "../../evidence/stack/library.ts";
import {
  type Assignment,
  type ClassDefinition,
  type Expression,
  type FunctionDefinition,
  flatten,
  type Import,
  isConstant,
  type Statement,
} from "../../python/ast.ts";
import { parsePython } from "../../python/parse.ts";

export type Binding = FunctionDefinition | ClassDefinition | Assignment | Import;

/** One Python file of the project or of an installed package, parsed. */
export class Module {
  /** From the project's root. */
  readonly file: string;
  /** Not the project's own: it is read, but is never the place to edit. */
  readonly installed: boolean;
  readonly text: string;
  readonly body: Statement[];
  readonly errorLine: number | null;
  readonly bindings: Map<string, Binding>;
  private readonly lineStarts: number[] = [0];

  constructor(file: string, text: string) {
    this.file = file;
    this.installed = file.startsWith("../") || installedPath(file) !== null;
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
      for (const [name, assignment] of statement.targets.flatMap((target) => assigned(target, statement))) {
        // What an `except ImportError` falls back on says nothing of the name.
        const isFallback = isConstant(assignment.value, "None") && bindings.get(name)?.is === "import";
        if (!isFallback) bindings.set(name, assignment);
      }
  }
  return bindings;
}

/** `a, b = value` is read as `a = value[0]` and `b = value[1]`, as far as the first starred name. */
function assigned(target: Expression, statement: Assignment): [string, Assignment][] {
  if (target.is === "name") return [[target.name, statement]];
  if (target.is !== "sequence") return [];
  const { value: all } = statement;
  const span = { from: all.from, to: all.to };
  return target.items.slice(0, target.starred[0]).flatMap((item, at) => {
    const written = all.is === "sequence" && all.starred.length === 0 ? all.items[at] : null;
    const index: Expression = { is: "constant", source: String(at), ...span };
    const value: Expression = written ?? { is: "index", object: all, index, slice: false, ...span };
    return assigned(item, { ...statement, targets: [item], value });
  });
}
