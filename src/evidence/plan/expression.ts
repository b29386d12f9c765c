/** An expression as Postgres prints it in a plan or in an index's definition, with every operation in brackets. */
export type Expression =
  | { kind: "column"; qualifier: string | null; name: string }
  /** `text` is null for a parameter or a subplan's result. */
  | { kind: "value"; text: string | null }
  | { kind: "cast"; type: string; operand: Expression }
  /** An operator or a function. An operator's name is as printed: "=", "~~", "= ANY", "IS NULL", "AND". */
  | { kind: "apply"; name: string; operands: Expression[] };

type Item = string | Item[];

const TOKEN = /'(?:[^']|'')*'|(?:(?:"(?:[^"]|"")*"|[\w$]+)\.?)+|::|[(),[\]]|[^\s\w'"(),[\]]+/g;
const NAME = /"(?:[^"]|"")*"|[^."]+/g;
const OPERATOR = /^(?:[-+*/<>=~!@#%^&|`?]+|IS|AT|COLLATE)$/;
const OPERATOR_WORD = /^(?:ANY|ALL|NOT|NULL|TRUE|FALSE|UNKNOWN|DISTINCT|FROM|TIME|ZONE)$/;
const MAX_LENGTH = 200_000;
const MAX_DEPTH = 100;

/** What it does not know becomes an operation with no name. */
export function parseExpression(text: string): Expression {
  return read(nest(text));
}

/** A list such as a Sort Key, each item with the words that follow it. */
export function parseSortKeys(text: string): { expression: Expression; modifiers: string }[] {
  return split(nest(text), ",").map((items) => {
    const at = items.findIndex((item) => item === "DESC" || item === "NULLS" || item === "USING");
    return {
      expression: read(at < 0 ? items : items.slice(0, at)),
      modifiers: at < 0 ? "" : items.slice(at).join(" "),
    };
  });
}

export function columnsIn(expression: Expression): Extract<Expression, { kind: "column" }>[] {
  if (expression.kind === "column") return [expression];
  if (expression.kind === "value") return [];
  return expression.kind === "cast" ? columnsIn(expression.operand) : expression.operands.flatMap(columnsIn);
}

/** The operands of a chain of AND or of OR; anything else is a chain of one. */
export function chainOf(expression: Expression, name: "AND" | "OR"): Expression[] {
  return expression.kind === "apply" && expression.name === name
    ? expression.operands.flatMap((operand) => chainOf(operand, name))
    : [expression];
}

function nest(text: string): Item[] {
  const root: Item[] = [];
  const open = [root];
  for (const token of text.length > MAX_LENGTH ? [] : (text.match(TOKEN) ?? [])) {
    if (token === "(" || token === "[") {
      const group: Item[] = [];
      open.at(-1)?.push(group);
      if (open.push(group) > MAX_DEPTH) return [];
    } else if (token === ")" || token === "]") open.pop();
    else open.at(-1)?.push(token);
  }
  return root;
}

function split(items: Item[], separator: string): Item[][] {
  const parts: Item[][] = [[]];
  for (const item of items) {
    if (item === separator) parts.push([]);
    else parts.at(-1)?.push(item);
  }
  return parts;
}

function apply(name: string, operands: Item[][]): Expression {
  return { kind: "apply", name, operands: operands.filter((items) => items.length > 0).map(read) };
}

function read(items: Item[]): Expression {
  const [first, second] = items;
  for (const name of ["OR", "AND", ","]) if (items.includes(name)) return apply(name, split(items, name));
  if (first === "NOT") return apply("NOT", [items.slice(1)]);
  if (first === "CASE" || items.includes("FROM")) return unknown(items);
  if (items.includes("SubPlan")) return { kind: "apply", name: "SubPlan", operands: [] };
  if (first === "InitPlan" || (Array.isArray(first) && first[0] === "InitPlan")) return { kind: "value", text: null };

  const at = items.findIndex((item) => typeof item === "string" && OPERATOR.test(item));
  if (at >= 0) {
    let end = at + 1;
    while (typeof items[end] === "string" && OPERATOR_WORD.test(items[end] as string)) end++;
    return apply(items.slice(at, end).join(" "), [items.slice(0, at), items.slice(end)]);
  }
  const cast = items.lastIndexOf("::");
  if (cast > 0) return { kind: "cast", type: items.slice(cast + 1).join(" "), operand: read(items.slice(0, cast)) };
  if (items.length === 2 && typeof first === "string" && Array.isArray(second)) return apply(first, split(second, ","));
  if (first === undefined || items.length > 1) return unknown(items);
  return Array.isArray(first) ? read(first) : atom(first);
}

function unknown(items: Item[]): Expression {
  const parts = items.filter((item) => Array.isArray(item) || /^[a-z_"]/.test(item));
  return apply(
    "",
    parts.map((item) => [item]),
  );
}

function atom(token: string): Expression {
  if (token.startsWith("'")) return { kind: "value", text: token.slice(1, -1).replaceAll("''", "'") };
  if (/^(?:\d|true$|false$)/.test(token)) return { kind: "value", text: token };
  // Postgres quotes any name that has a capital.
  if (/^[$A-Z]/.test(token)) return { kind: "value", text: null };
  const parts = (token.match(NAME) ?? []).map((part) =>
    part[0] === '"' ? part.slice(1, -1).replaceAll('""', '"') : part,
  );
  return { kind: "column", qualifier: parts.at(-2) ?? null, name: parts.at(-1) ?? "" };
}
