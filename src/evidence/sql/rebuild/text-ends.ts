// Where no plan shows values, a text could always hold the SQL that seems to follow it. These are the proofs that it does not.
import type { Frame } from "../../stack/parse.ts";
import type { Reading } from "../reading.ts";
import { nameParts } from "../token.ts";
import { calledName, neighbour, type SqlNode } from "../tree.ts";

const IN_DJANGO = /[\\/](?:django[\\/]db|silk)[\\/]/;
const QUERYSET = /[\\/]django[\\/]db[\\/]models[\\/]query\.py$/;
/** The last clauses that these methods always write. */
const ENDINGS: Record<string, RegExp> = {
  get: /^\)* LIMIT 21(?: FOR UPDATE(?: NOWAIT| SKIP LOCKED)?)?$/,
  exists: /^\)* LIMIT 1$/,
  first: /^\)* ORDER BY (?!.*ORDER BY ).* LIMIT 1$/s,
  last: /^\)* ORDER BY (?!.*ORDER BY ).* LIMIT 1$/s,
  _earliest: /^\)* ORDER BY (?!.*ORDER BY ).* LIMIT 1$/s,
};

/** Whether something other than its siblings shows that a text value in a condition ends where it was read to. */
export function hasProvenEnd(node: SqlNode, reading: Reading, frames: Frame[]): boolean {
  const rest = reading.text.slice(node.end);
  return (
    endsAsPattern(node, rest) ||
    endsAsMethodDoes(node, rest, frames) ||
    precedesPlannedSort(node, reading) ||
    precedesLastOfTwo(node, rest) ||
    standsInSource(node, reading.text, frames)
  );
}

/** Whether the WHERE after an UPDATE's last value is known to be SQL. */
export function hasPlannedFilter({ dialect, storedPlan }: Reading): boolean {
  return dialect.planShows?.filter.test(storedPlan ?? "") ?? false;
}

/** Django escapes each backslash, % and _ of a pattern, so a bare one is its own wildcard, or SQL. */
function endsAsPattern(node: SqlNode, rest: string): boolean {
  const operand = calledName(node.parent) === "LOWER" && node.parent ? node.parent : node;
  if (!/^LIKE(?: BINARY)?$/.test(neighbour(operand, -1)?.text ?? "")) return false;
  const match = /^%?(?:[^%_\\]|\\[%_\\])*(%?)$/.exec(node.text);
  return match !== null && (match[1] === "%" || rest.startsWith(" ESCAPE '\\'"));
}

function endsAsMethodDoes(node: SqlNode, rest: string, frames: Frame[]): boolean {
  const outside = frames.findIndex(({ file }) => !IN_DJANGO.test(file));
  const methods = frames
    .slice(0, outside < 0 ? frames.length : outside)
    .filter(({ file }) => QUERYSET.test(file))
    .map((frame) => frame.function);
  // The prefetches of a get() run inside it, and have no LIMIT.
  if (methods.some((method) => method.includes("prefetch")) || inSubquery(node)) return false;
  return Object.entries(ENDINGS).some(([method, ending]) => methods.includes(method) && ending.test(rest));
}

/** The plan sorts, and the statement has one ORDER BY and nothing else that sorts. */
function precedesPlannedSort(node: SqlNode, { text, dialect, storedPlan }: Reading): boolean {
  return (
    /^\)* ORDER BY /.test(text.slice(node.end)) &&
    text.match(/ORDER BY |GROUP BY |DISTINCT | OVER \(/g)?.length === 1 &&
    (dialect.planShows?.sort.test(storedPlan ?? "") ?? false)
  );
}

/** Django brackets a WHERE only if it has two conditions, so the one AND or OR that is left must be SQL. */
function precedesLastOfTwo(node: SqlNode, rest: string): boolean {
  const group = node.parent;
  if (!group || calledName(group) !== "" || neighbour(group, -1)?.text !== "WHERE") return false;
  return (
    node.index === 2 &&
    group.children[0]?.kind === "column" &&
    /^ (?:AND|OR) /.test(rest) &&
    rest.match(/ (?:AND|OR|XOR)(?= )/g)?.length === 1
  );
}

/** The calling line has `column="value"`, and the statement compares that column only once. */
function standsInSource(node: SqlNode, text: string, frames: Frame[]): boolean {
  const column = neighbour(node, -2);
  const name = column?.kind === "column" ? nameParts(column.text).at(-1) : undefined;
  if (!name || !/^\w+$/.test(name) || neighbour(node, -1)?.text !== "=" || /['"\\]/.test(node.text)) return false;
  const code = frames.find(({ file }) => !IN_DJANGO.test(file))?.code ?? "";
  const written = code.matchAll(new RegExp(String.raw`(?:\b|__)${name}=(["'])([^"'\\]*)\1\s*[,)]`, "g"));
  const comparisons = text.match(new RegExp(`["\`]${name}["\`] = `, "g"))?.length;
  return comparisons === 1 && [...written].some(([, , value]) => value === node.text);
}

function inSubquery(node: SqlNode): boolean {
  const { parent } = node;
  if (!parent?.parent) return false;
  return (parent.children[0]?.kind === "keyword" && parent.children[0].text.startsWith("SELECT")) || inSubquery(parent);
}
