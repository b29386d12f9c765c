// Lays out one statement as Black and Ruff do. It changes only white space, trailing commas and the brackets around a value.
import { BREAK, type Doc, group, ifBroken, indented, print, SPACE_OR_BREAK, type Style } from "./print.ts";
import { closes, isComment, isString, opens, type Token } from "./tokens.ts";

/** A token, or a pair of brackets with all between them. */
interface Piece {
  text: string;
  spaced: boolean;
  inside?: Piece[];
}

const CLOSING: Record<string, string> = { "(": ")", "[": "]", "{": "}" };
const KEYWORD = /^(?:and|or|not|in|is|if|elif|else|for|async|await|lambda|return|yield|from|import|while|with|assert)$/;
/** The loosest first: a line breaks before those of the first kind that it has. */
const OPERATORS = [
  /^(?:if|else)$/,
  /^or$/,
  /^and$/,
  /^(?:in|not|is|[<>]=?|[=!]=)$/,
  /^\|$/,
  /^\^$/,
  /^&$/,
  /^(?:<<|>>)$/,
  /^[-+]$/,
  /^(?:[*/%@]|\/\/)$/,
];
/** A comment for a tool, which formatters do not count in a line's length. */
export const PRAGMA = /\s*#\s*(?:noqa|nosec|(?:type|pyright|pylint|flake8|ruff|isort):).*/i;

/** Null for what cannot be laid out anew. */
export function formatStatement(tokens: Token[], margin: string, style: Style): string | null {
  return format(tokens, margin, style, statement);
}

/** A line that stands between brackets. With `isLast`, the closing bracket comes next. */
export function formatInnerLine(tokens: Token[], margin: string, style: Style, isLast: boolean): string | null {
  return format(tokens, margin, style, (pieces) => {
    const hasComma = pieces.at(-1)?.text === ",";
    return group([contents(pieces, isLast && !hasComma), hasComma ? "," : ""]);
  });
}

function format(tokens: Token[], margin: string, style: Style, toDoc: (pieces: Piece[]) => Doc): string | null {
  const last = tokens.at(-1);
  const comment = last && isComment(last) ? last.gap + last.text : "";
  const pieces = nest(comment ? tokens.slice(0, -1) : tokens);
  if (!pieces?.length || comment.includes("\n")) return null;
  const counted = comment.replace(PRAGMA, "");
  return print([toDoc(pieces), counted], margin, style) + comment.slice(counted.length);
}

function nest(tokens: Token[]): Piece[] | null {
  const levels: Piece[][] = [[]];
  for (const token of tokens) {
    const { text, gap } = token;
    const level = levels.at(-1);
    if (!level || isComment(token) || text === ";" || text.includes("\n") || isCutShort(text)) return null;
    const piece: Piece = { text, spaced: gap.includes("\n") ? text !== "." : gap !== "" };
    if (closes(token)) levels.pop();
    else level.push(piece);
    if (opens(token)) {
      piece.inside = [];
      levels.push(piece.inside);
    }
  }
  return levels.length === 1 ? (levels[0] ?? null) : null;
}

/** An f-string that has its own quotes inside its braces is read as several tokens. */
function isCutShort(text: string): boolean {
  const fields = /^r?[ft]r?["']/i.test(text) ? text.replaceAll("{{", "") : "";
  return fields.split("{").length > fields.split("}").length;
}

function statement(pieces: Piece[]): Doc {
  const texts = pieces.map(({ text }) => text);
  const isHeader = texts.at(-1) === ":";
  if (texts[0] === "from") {
    const at = texts.indexOf("import") + 1;
    const names = pieces[at]?.inside ?? pieces.slice(at);
    return [
      run(pieces.slice(0, at)),
      " ",
      optionalBrackets([contents(names, false), ifBroken(",")], endsInComma(names)),
    ];
  }
  const start = valueStart(texts, isHeader);
  if (start === 0 || start === pieces.length) return run(pieces);
  return [run(pieces.slice(0, start)), " ", value(pieces.slice(start, isHeader ? -1 : undefined)), isHeader ? ":" : ""];
}

/** Where the expression starts that may be put in brackets; 0 if there is none. */
function valueStart(texts: string[], isHeader: boolean): number {
  const first = texts[0] ?? "";
  if (texts.includes("lambda") || texts.includes("yield")) return 0;
  if (first === "return") return 1;
  if (isHeader) return /^(?:if|elif|while)$/.test(first) ? 1 : texts.includes("for") ? texts.indexOf("in") + 1 : 0;
  // A body on its header's line.
  if (KEYWORD.test(first)) return 0;
  return texts.findLastIndex((text) => /^(?:[-+*/%&|^@]|\/\/|\*\*|<<|>>)?=$/.test(text)) + 1;
}

function value(written: Piece[]): Doc {
  const inner = written.length === 1 && written[0]?.text === "(" ? written[0].inside : undefined;
  const needsThem = !inner?.length || inner.some(({ text }) => /^(?:,|for|yield|lambda|:=)$/.test(text));
  const pieces = needsThem ? written : inner;
  if (itemsOf(pieces).length > 1 || endsInComma(pieces))
    return endsInComma(pieces) ? run(pieces) : optionalBrackets(contents(pieces, true));
  const operands = splitAtOperators(pieces);
  const endsInBrackets = Boolean(pieces.at(-1)?.inside?.length);
  const breaksAtItsEnd = operands.length === 1 || (operands.length === 2 && endsInBrackets);
  const hasBrackets = pieces.some(({ inside }) => inside?.length);
  return breaksAtItsEnd && hasBrackets && linksOf(pieces).length < 3
    ? run(pieces)
    : optionalBrackets(expression(pieces));
}

function optionalBrackets(inner: Doc, forced = false): Doc {
  return group([ifBroken("("), indented(inner), ifBroken(")")], forced);
}

/** Pieces side by side, which break only inside their brackets. */
function run(pieces: Piece[]): Doc {
  return pieces.map((piece, index) => [
    index > 0 && piece.spaced ? " " : "",
    piece.inside ? brackets(piece.text, piece.inside, endsOperand(pieces[index - 1])) : piece.text,
  ]);
}

/** Arguments first try one line of their own; the items of a list or a dict go straight to one a line. */
function brackets(opening: string, inside: Piece[], areArguments: boolean): Doc {
  const closing = CLOSING[opening] ?? "";
  if (inside.length === 0) return opening + closing;
  const hasComma = endsInComma(inside);
  const isTupleOfOne = hasComma && itemsOf(inside).length === 1 && opening === (areArguments ? "[" : "(");
  // A trailing comma asks the formatter for one item a line.
  const forced = hasComma && !isTupleOfOne;
  const items = [contents(inside, !hasComma), hasComma ? "," : ""];
  return group([opening, indented(areArguments ? group(items, forced) : items), closing], forced);
}

function contents(pieces: Piece[], mayAddComma: boolean): Doc {
  if (pieces.some(({ text }) => text === "for")) return comprehension(pieces);
  const items = itemsOf(pieces);
  return [
    items.map((item, index) => [index > 0 ? [",", SPACE_OR_BREAK] : "", labelled(item)]),
    mayAddComma && items.length > 1 ? ifBroken(",") : "",
  ];
}

function comprehension(pieces: Piece[]): Doc {
  const first = pieces.findIndex(({ text }) => text === "for" || text === "async");
  const clauses = splitBefore(
    pieces,
    ({ text }, index) => index >= first && /^(?:async|for|if)$/.test(text) && pieces[index - 1]?.text !== "async",
  );
  return group(
    clauses.map((clause, index) => {
      const start = clause[0]?.text === "if" ? 1 : clause.findIndex(({ text }) => text === "in") + 1;
      const isElement = index === 0 && first > 0;
      const doc = isElement ? labelled(clause) : [run(clause.slice(0, start)), " ", expression(clause.slice(start))];
      return [index > 0 ? SPACE_OR_BREAK : "", doc];
    }),
  );
}

/** An item that may start with `name=`, `key:` or a lambda's parameters. */
function labelled(pieces: Piece[]): Doc {
  const start = pieces.findLastIndex(({ text }) => text === "=" || text === ":") + 1;
  return [run(pieces.slice(0, start)), start > 0 && pieces[start]?.spaced ? " " : "", expression(pieces.slice(start))];
}

function expression(pieces: Piece[]): Doc {
  const operands = splitAtOperators(pieces);
  if (operands.length > 1)
    return group(
      operands.map((operand, index) => {
        if (index === 0) return expression(operand);
        const start = operand.findIndex(({ text }) => !OPERATORS.some((operator) => operator.test(text)));
        const space = start > 0 && operand[start]?.spaced ? " " : "";
        const before = operand[0]?.spaced ? SPACE_OR_BREAK : BREAK;
        return [before, run(operand.slice(0, start)), space, expression(operand.slice(start))];
      }),
    );
  const links = linksOf(pieces);
  const isChain = links.length >= 3 || pieces[0]?.text === ".";
  return isChain ? group(links.map((link, index) => [index > 0 ? BREAK : "", run(link)])) : run(pieces);
}

/** Each part after the first starts with its operator. Strings side by side are the tightest of all. */
function splitAtOperators(pieces: Piece[]): Piece[][] {
  const isInfix = (index: number): boolean => endsOperand(pieces[index - 1]) && index < pieces.length - 1;
  for (const operator of OPERATORS) {
    const parts = splitBefore(pieces, ({ text }, index) => operator.test(text) && isInfix(index));
    if (parts.length > 1) return parts;
  }
  return splitBefore(pieces, ({ text }, index) => isString(text) && isString(pieces[index - 1]?.text ?? ""));
}

/** A chain breaks before each dot that follows a bracket. */
function linksOf(pieces: Piece[]): Piece[][] {
  return splitBefore(pieces, ({ text }, index) => text === "." && pieces[index - 1]?.inside !== undefined);
}

/** Without the commas between them, which are not those between a lambda's parameters. */
function itemsOf(pieces: Piece[]): Piece[][] {
  const items: Piece[][] = [[]];
  let inParameters = false;
  for (const piece of pieces) {
    if (piece.text === "lambda" || piece.text === ":") inParameters = piece.text === "lambda";
    if (piece.text === "," && !inParameters) items.push([]);
    else items.at(-1)?.push(piece);
  }
  return items.filter((item) => item.length > 0);
}

function splitBefore(pieces: Piece[], starts: (piece: Piece, index: number) => boolean): Piece[][] {
  const parts: Piece[][] = [];
  pieces.forEach((piece, index) => {
    if (index === 0 || starts(piece, index)) parts.push([piece]);
    else parts.at(-1)?.push(piece);
  });
  return parts;
}

function endsOperand(piece: Piece | undefined): boolean {
  return (
    piece !== undefined && (piece.inside !== undefined || (/^[\w"']/.test(piece.text) && !KEYWORD.test(piece.text)))
  );
}

function endsInComma(pieces: Piece[]): boolean {
  return pieces.at(-1)?.text === ",";
}
