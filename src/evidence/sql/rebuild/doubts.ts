import { type Catalog, findColumn } from "../../../database/store/catalog.ts";
import { columnOf } from "../columns.ts";
import { isComparison, nameParts } from "../token.ts";
import { calledName, descendants, isList, neighbour, type SqlNode } from "../tree.ts";
import { signatureOf } from "./functions.ts";

const SQL_WORDS = new Set(
  `all and any as asc between by case cross current_date current_timestamp day desc distinct else end epoch escape exists false
   first from full group having hour in inner interval is join last left limit month not null nulls offset on or order outer
   right select then true union when where year`.split(/\s+/),
);

/** Whether a comma next to this text value could as well be a part of it. */
export function hasLooseComma(node: SqlNode): boolean {
  const parent = node.parent;
  if (!parent?.parent) return false;
  const besideValue = neighbour(node, 1)?.kind === "comma" && isBareValue(neighbour(node, 2));
  const holdsComma = node.text.includes(", ") && parent.text !== "CASE" && calledName(parent) !== "";
  if (isList(parent) || parent.text === "ARRAY[") return besideValue || holdsComma;
  if (!besideValue) return false;
  const least = signatureOf(calledName(parent))?.least ?? 1;
  const argumentCount = parent.children.filter((child) => child.kind === "comma").length + 1;
  return argumentCount > least || (holdsComma && !isConcatenated(node));
}

function isBareValue(node: SqlNode | undefined): boolean {
  return node?.kind === "value" || node?.kind === "constant";
}

function isConcatenated(node: SqlNode): boolean {
  const call = node.parent;
  return (
    calledName(call) === "COALESCE" &&
    call?.children.length === 3 &&
    call.children[2]?.text === "" &&
    call.parent?.children[1]?.text === "||"
  );
}

const READS_AS_OPERAND = /^(?:NULL|'.*'|[A-Z_]+\(.*\)|\(SELECT .*\))$/s;

/** Whether a text value holds something that could be SQL, so that it or its end is in question. */
export function holdsSql(node: SqlNode): boolean {
  const { text } = node;
  if (
    READS_AS_OPERAND.test(text) ||
    /\.["`]|["`] = | AS ["`]|\)::/.test(text) ||
    neighbour(node, 1)?.text.match(/^::(?:text|varchar)[^[]*$/)
  )
    return true;
  if (neighbour(node, -1)?.text === "ORDER BY") return true;
  // Depending on Django's version, STRING_AGG has a space of its own before the bracket.
  if (calledName(node.parent) === "STRING_AGG" && text.endsWith(" ") && !neighbour(node, 1)) return true;
  if ((node.clause === "SET" && !node.parent?.parent) || isConcatenated(node)) return false;
  const inRange = [-1, -3].some((offset) => neighbour(node, offset)?.text === "BETWEEN");
  return / (?:WHEN|THEN|ELSE|END)\b|^\(.*\)$/s.test(text) || (inRange && text.includes("AND")) || isUnbalanced(text);
}

/** Whether a value has only a stray bracket against it, where the statement has none open that it could belong to. */
export function isOddProse({ text, parent, clause }: SqlNode): boolean {
  return clause === "WHERE" && !parent?.parent && isUnbalanced(text) && !/["`']|[A-Z]{2}|::/.test(text);
}

export function isUnbalanced(text: string): boolean {
  let depth = 0;
  for (const character of text) {
    depth += Number(character === "(") - Number(character === ")");
    if (depth < 0) return true;
  }
  return depth !== 0;
}

/** Whether the statement could be longer than this value, apart from the brackets that must close. */
export function hasSqlAfter(text: string, node: SqlNode): boolean {
  return !/^\)*$/.test(text.slice(node.end));
}

/** Whether `(x)`, `F(x)` or `'x'`, read as SQL where a whole value could stand, might be text that looks so. */
export function mayBeText(node: SqlNode): boolean {
  const before = neighbour(node, -1);
  const after = neighbour(node, 1);
  const isString = node.kind === "constant" && node.text.endsWith("'");
  if (!(isString || calledName(node) !== null) || isList(node) || after?.kind === "cast" || after?.kind === "operator")
    return false;
  const isArgument =
    (!before || before.kind === "comma") && (!after || after.kind === "comma") && !node.text.startsWith("E'");
  const wholeOperand =
    after?.kind === "alias" ||
    (before?.kind === "operator" && isComparison(before.text)) ||
    (before?.kind === "keyword" && /^(?:THEN|ELSE)$/.test(before.text)) ||
    (isArgument && !/^(?:|DATE_TRUNC|EXISTS)$/.test(calledName(node.parent) ?? "") && !isNestedConcatenation(node));
  if (!wholeOperand || node.text.startsWith("FILTER") || calledName(node) === "OVER") return false;
  if (/^(?:UPPER|LOWER)$/.test(calledName(node) ?? "") && isFoldedAlike(node)) return false;
  const inside = descendants(node);
  if (
    inside.some(
      (child) => child.kind === "column" || child.kind === "table" || child.kind === "word" || child.text === "*",
    )
  )
    return false;
  return isString || inside.length > 0;
}

/** Postgres folds both sides of a comparison up, and MySQL folds those of a JSON key down. */
function isFoldedAlike(node: SqlNode): boolean {
  const other = neighbour(node, -2);
  const name = calledName(node);
  return calledName(other) === name && (name === "UPPER" || calledName(other?.children[0]) === "JSON_UNQUOTE");
}

function isNestedConcatenation(node: SqlNode): boolean {
  return node.children[1]?.text === "||";
}

/** Whether a bracket holds less than SQL needs there, which shows that a value was read as SQL. */
export function isMalformed(node: SqlNode): boolean {
  const name = calledName(node);
  if (name === null) return false;
  const { children } = node;
  const commas = children.filter((child) => child.kind === "comma").length;
  if (children.length === 0)
    return name === "" || (signatureOf(name)?.takes[0] !== "not-text" && signatureOf(name) !== undefined);
  // One fixed token may be several arguments.
  const tooFew = commas + 1 < (signatureOf(name)?.least ?? 1) && !children.some((child) => child.kind === "fixed");
  return children[0]?.kind === "comma" || children.at(-1)?.kind === "comma" || tooFew;
}

/** Whether the right side of a hand-written comparison could be a column, or a string in MySQL's double quotes. */
export function mayBeHandWritten(node: SqlNode, catalog: Catalog): boolean {
  if (neighbour(node, -2)?.kind !== "word") return false;
  const { table, name } = columnOf(node, catalog);
  return /^["'].*["']$/s.test(node.text) || (/^\w+$/.test(node.text) && findColumn(catalog, table, name) !== null);
}

/** Whether a bare name in a hand-written fragment is accounted for, rather than a parameter that was taken for one. */
export function isKnownWord(node: SqlNode, catalog: Catalog): boolean {
  const word = node.text.toLowerCase();
  if (SQL_WORDS.has(word) || catalog.has(node.text)) return true;
  const { table, name } = columnOf(node, catalog);
  if (findColumn(catalog, table, name)) return true;
  const siblings = node.parent?.children ?? [];
  const usedAsAlias = siblings.some((sibling) => sibling.kind === "column" && nameParts(sibling.text)[0] === node.text);
  const inOwnTable = siblings.some((sibling) => findColumn(catalog, nameParts(sibling.text)[0] ?? "", name));
  return usedAsAlias || inOwnTable;
}
