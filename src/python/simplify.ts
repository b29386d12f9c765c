// The grammar refuses some valid Python, such as a dedent inside brackets, and takes any indentation. So it is given
// a plainer text of the same length, and the lines are checked here. Names and strings are read from the real text.

export interface Simplified {
  /** No comments, no line breaks inside a statement, and filler in strings. Null if a bracket or a string is left open. */
  plain: string | null;
  /** The first fault in brackets, quotes or indentation. */
  errorAt: number | null;
}

const TOKEN =
  /[()[\]{}\n]|\r\n?|#[^\r\n]*|\\(?:\r\n?|\n)|(?:\b(?:[rR]?[fFtTbB]|[fFtTbB]?[rR]))?(?:"""|'''|["'])|\*+|:/g;
const TYPE_PARAMETERS = /(?:^|[\s;:])(?:def|class|type)\s+(?!(?:in|is|or|and|if|else)\b)[^\s()[\]{}=,.:]+\s*$/;
/** Where an operand is due, `*` unpacks. In round brackets the grammar knows that. */
const BEFORE_OPERAND = /(?:^|[,=[{:;]|\b(?:return|yield|in|match))\s*$/;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };
/** Python's own limit. */
const MAX_NESTING = 200;

class Unbalanced {
  readonly at: number;

  constructor(at: number) {
    this.at = at;
  }
}

export function simplify(text: string): Simplified {
  try {
    const plain = withoutMisreadings(new Scanner(text).read());
    return { plain, errorAt: firstBadLine(plain) };
  } catch (error) {
    if (error instanceof Unbalanced) return { plain: null, errorAt: error.at };
    throw error;
  }
}

/** The grammar reads `type(a).b = c` as an alias, takes Python 2's `print a`, and ranks `^` and `&` the wrong way round. */
function withoutMisreadings(text: string): string {
  return text
    .replace(/\b(?:print\b|exec\b|type(?= *[([]))/g, (word) => `_${word.slice(1)}`)
    .replace(/[&^]/g, (mark) => (mark === "&" ? "^" : "&"));
}

class Scanner {
  private readonly text: string;
  private readonly pieces: string[] = [];
  private copied = 0;

  constructor(text: string) {
    this.text = text;
  }

  read(): string {
    // A form feed takes no column.
    if (this.text.startsWith("\uFEFF")) this.fill(0, 1, "\f");
    this.code(0, -1, 0);
    return this.pieces.join("") + this.text.slice(this.copied);
  }

  private fill(from: number, to: number, filler: string): void {
    if (from < this.copied || from === to) return;
    this.pieces.push(this.text.slice(this.copied, from), filler.repeat(to - from));
    this.copied = to;
  }

  /** Reads up to the bracket that closes the one at `opener`, or in an f-string's field up to its format. */
  private code(start: number, opener: number, depth: number, isField = false): number {
    const { text } = this;
    if (depth > MAX_NESTING) throw new Unbalanced(opener);
    // The code before a token, from before any comments and line breaks.
    let lead = "";
    for (let at = start; ; ) {
      TOKEN.lastIndex = at;
      const match = TOKEN.exec(text);
      if (!match && depth > 0) throw new Unbalanced(opener);
      if (!match) return text.length;
      const { 0: token, index } = match;
      const first = token.charAt(0);
      const between = text.slice(at, index);
      if (between.trim()) lead = between;
      at = index + token.length;
      if (first === "#" || first === "\\" || (depth > 0 && (first === "\n" || first === "\r"))) {
        this.fill(index, at, " ");
        continue;
      }
      if (first === "\n" || first === "\r") {
        if (token === "\r") this.fill(index, at, "\n");
        lead = "";
        continue;
      }
      if (first === "(" || first === "[" || first === "{") {
        // The grammar knows no defaults for type parameters, and nothing here needs them.
        const isGeneric = first === "[" && depth === 0 && TYPE_PARAMETERS.test(between);
        at = (isGeneric ? new Scanner(text) : this).code(at, index, depth + 1) + 1;
        if (isGeneric) this.fill(index, at, " ");
      } else if (first === ")" || first === "]" || first === "}") {
        if (first !== CLOSERS[text.charAt(opener)]) throw new Unbalanced(depth > 0 ? opener : index);
        return index;
      } else if (first === ":") {
        if (isField) return index;
      } else if (first === "*") {
        // There the grammar unpacks only a name.
        const unpacks = token === "*" && text[opener] !== "(" && BEFORE_OPERAND.test(lead.slice(-200));
        if (unpacks && /^ *[^\s\p{L}_,]/u.test(text.slice(at, at + 20))) this.fill(index, at, "+");
      } else at = this.string(index, token, depth);
      lead = text.charAt(at - 1);
    }
  }

  private string(start: number, opening: string, depth: number): number {
    const { text } = this;
    const quote = opening.replace(/^\w+/, "");
    const [formats, isRaw] = [/[ft]/i.test(opening), /r/i.test(opening)];
    const stops = /["'\\{\n]/g;
    let from = start + opening.length;
    for (let at = from; ; ) {
      stops.lastIndex = at;
      const { 0: stop, index } = stops.exec(text) ?? { index: 0 };
      if (!stop || (stop === "\n" && quote.length === 1)) throw new Unbalanced(start);
      at = index + 1;
      if (text.startsWith(quote, index)) {
        this.fill(from, index, "x");
        return index + quote.length;
      }
      if (stop === "\\") {
        if (formats && !isRaw && text.startsWith("N{", at)) at += 2;
        else if (text[at] !== "{") at += text.startsWith("\r\n", at) ? 2 : 1;
      } else if (stop === "{" && formats) {
        if (text[at] === "{") at++;
        else {
          this.fill(from, index, "x");
          from = at = this.field(index, depth + 1);
        }
      }
    }
  }

  /** `{value!r:>{width}}` in an f-string. Gives the offset after it. */
  private field(opener: number, depth: number): number {
    let at = this.code(opener + 1, opener, depth, true);
    if (this.text[at] === ":") at++;
    for (;;) {
      const braces = /[{}]/g;
      braces.lastIndex = at;
      const brace = braces.exec(this.text);
      if (!brace) throw new Unbalanced(opener);
      this.fill(at, brace.index, "x");
      if (brace[0] === "}") return brace.index + 1;
      at = this.field(brace.index, depth + 1);
    }
  }
}

/** A statement that is indented wrongly, lacks its body, or ends in an operator. */
function firstBadLine(plain: string): number | null {
  const indents = [0];
  let header: number | null = null;
  let start = 0;
  for (const line of plain.split("\n")) {
    const code = line.trim();
    const at = start + line.length - line.trimStart().length;
    if (code) {
      const indent = columnAfter(plain.slice(start, at));
      if (header !== null && indent <= (indents.at(-1) ?? 0)) return at;
      if (header !== null) indents.push(indent);
      while (indent < (indents.at(-1) ?? 0)) indents.pop();
      if (indent !== indents.at(-1) || "=+-/%&|^<>~@".includes(code.slice(-1))) return at;
      header = code.endsWith(":") ? at : null;
    }
    start += line.length + 1;
  }
  return header;
}

function columnAfter(space: string): number {
  let column = 0;
  for (const char of space) column = char === "\f" ? 0 : char === "\t" ? column + 8 - (column % 8) : column + 1;
  return column;
}
