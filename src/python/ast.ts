/** As much of Python's syntax as following a value through a request needs. Offsets are into the file's text. */
export interface Span {
  from: number;
  to: number;
}

export interface Argument extends Span {
  name: string | null;
  /** Unpacked with `*` or `**`. */
  spread: boolean;
  value: Expression;
}

export interface Parameter {
  name: string;
  spread: "*" | "**" | null;
  fallback: Expression | null;
  annotation: Expression | null;
}

export type Name = Span & { is: "name"; name: string };
export type Attribute = Span & { is: "attribute"; object: Expression; name: string };
export type Call = Span & { is: "call"; callee: Expression; args: Argument[] };
/** `starred` has the positions of the items that `*` unpacks or gathers. An item's span is without its star. */
export type Sequence = Span & { is: "sequence"; items: Expression[]; starred: number[] };

export type Expression =
  | Name
  | Attribute
  | Call
  | Sequence
  | (Span &
      (
        | {
            is: "text";
            /** As written between the quotes. */
            text: string;
            /** With its escapes read. */
            value: string;
          }
        | { is: "constant"; source: string }
        | { is: "index"; object: Expression; index: Expression; slice: boolean }
        | { is: "dict"; entries: { key: Expression | null; value: Expression }[] }
        | {
            is: "comprehension";
            element: Expression;
            keyed: Expression | null;
            clauses: { target: Expression | null; source: Expression; async: boolean }[];
          }
        | { is: "lambda"; parameters: Parameter[]; body: Expression }
        | { is: "conditional"; test: Expression; options: [Expression, Expression] }
        | { is: "binary"; operator: string; left: Expression; right: Expression }
        | { is: "binding"; target: Expression; value: Expression }
        | { is: "yield"; value: Expression; each: boolean }
        | {
            is: "other";
            /** A `{…}` of an f-string, whose value is the first part. */
            formats: boolean;
            parts: Expression[];
            /** `not`, `-`, `+` or `~` before the one part. */
            operator?: string;
            /**
             * An f-string, or strings side by side: its literal text and the values between, in order. A value with a
             * conversion or a format stands as its whole `{…}`.
             */
            pieces?: (string | Expression)[];
          }
      ));

export interface FunctionDefinition extends Span {
  is: "function";
  name: string;
  parameters: Parameter[];
  returns: Expression | null;
  decorators: Expression[];
  async: boolean;
  body: Statement[];
}

export interface ClassDefinition extends Span {
  is: "class";
  name: string;
  bases: Expression[];
  /** Such as `metaclass=`. */
  keywords: Argument[];
  decorators: Expression[];
  body: Statement[];
}

export type Assignment = Span & { is: "assignment"; targets: Expression[]; value: Expression; annotation?: Expression };

export interface Import extends Span {
  is: "import";
  /** For each: the name it binds ("*" for all), the module, which may start with dots, and the member of it, if any. */
  names: { bound: string; module: string; member: string | null }[];
}

/** What opens one body of a block. Its span takes in that body. */
export interface Clause extends Span {
  keyword: "while" | "with" | "try" | "except" | "else" | "finally" | "case";
  /** What an `except` catches, or the guard of a `case`. */
  test: Expression | null;
  /** The name after `except … as`, or the pattern of a `case` as the expression that it looks like. */
  target: Expression | null;
}

export interface Block extends Span {
  is: "block";
  keyword: "while" | "with" | "try" | "match";
  loops: boolean;
  async: boolean;
  /** The condition, the contexts (a binding for each `as`), the exceptions caught, or the subject. */
  heads: Expression[];
  bodies: Statement[][];
  /** One for each body. */
  clauses: Clause[];
}

export type StatementKeyword =
  "raise" | "assert" | "del" | "pass" | "break" | "continue" | "global" | "nonlocal" | "type";

export type Statement =
  | Block
  | FunctionDefinition
  | ClassDefinition
  | Assignment
  | Import
  | (Span &
      (
        | {
            is: "expression";
            /** After a keyword, what follows it: several as a sequence, and nothing as None. */
            value: Expression;
            keyword?: StatementKeyword;
            /** Of `raise … from`. */
            cause?: Expression;
            /** An annotation with no value, or a `type` alias. */
            declares?: { target: Expression; annotation: Expression };
          }
        | { is: "return"; value: Expression }
        | {
            is: "for";
            target: Expression;
            source: Expression;
            body: Statement[];
            /** The statements under `else`, which are also the last of `body`. */
            otherwise: Statement[];
            async: boolean;
          }
        | { is: "if"; branches: { test: Expression | null; body: Statement[] }[] }
      ));

export function keyword(call: Call, name: string): Expression | null {
  return call.args.find((argument) => argument.name === name)?.value ?? null;
}

/** An argument given by its name, or else at its position. */
export function argumentOf(call: Call, position: number, name: string): Expression | null {
  return (
    keyword(call, name) ?? call.args.filter((argument) => !argument.name && !argument.spread)[position]?.value ?? null
  );
}

export function textOf(expression: Expression | null | undefined): string | null {
  return expression?.is === "text" ? expression.text : null;
}

export function isConstant(expression: Expression | null | undefined, source: "True" | "False" | "None"): boolean {
  return expression?.is === "constant" && expression.source === source;
}

/** `a.b.c` as that text; null for anything but names and attributes. */
export function dottedName(expression: Expression): string | null {
  if (expression.is === "name") return expression.name;
  const object = expression.is === "attribute" ? dottedName(expression.object) : null;
  return object && expression.is === "attribute" ? `${object}.${expression.name}` : null;
}

/** The last name of what is called or named: `ForeignKey` for `models.ForeignKey(...)`. */
export function lastName(expression: Expression): string {
  if (expression.is === "call") return lastName(expression.callee);
  return expression.is === "name" || expression.is === "attribute" ? expression.name : "";
}

/** The statements of a body, and those under its `if`, `try` and `with`, which bind names in the same scope. */
export function flatten(body: Statement[]): Statement[] {
  return body.flatMap((statement) => {
    if (statement.is === "if") return statement.branches.flatMap((branch) => flatten(branch.body));
    return statement.is === "block" ? statement.bodies.flatMap(flatten) : [statement];
  });
}
