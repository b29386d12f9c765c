interface Token {
  json: string;
  end: number;
}

interface Container {
  closer: string;
  /** Keys and values read so far. */
  items: number;
}

const CLOSERS: Record<string, string> = { "[": "]", "(": ")", "{": "}" };
const CONSTANTS: Record<string, string> = { None: "null", True: "true", False: "false" };
const ESCAPES: Record<string, string> = { "\\": "\\", "'": "'", '"': '"', n: "\n", r: "\r", t: "\t" };
const WORD = /(?:None|True|False|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?)(?!\w|\.\d)/y;
const CODE_POINT = /x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}/y;

/** The `repr` of plain Python data as JSON text, numbers digit for digit; null for anything else. */
export function pythonLiteralToJson(text: string): string | null {
  const literal = readLiteral(text, skipSpace(text, 0));
  return literal && skipSpace(text, literal.end) === text.length ? literal.json : null;
}

/** The offset just past the literal that begins at `start`. */
export function pythonLiteralEnd(text: string, start: number): number | null {
  return readLiteral(text, start)?.end ?? null;
}

function readLiteral(text: string, start: number): Token | null {
  const open: Container[] = [];
  let json = "";
  let at = start;
  for (;;) {
    const parent = open.at(-1);
    const char = text.charAt(at);
    const atKey = parent?.closer === "}" && parent.items % 2 === 0;
    const atDictValue = parent?.closer === "}" && !atKey;
    const separator = !parent?.items ? "" : atDictValue ? ": " : ", ";
    const closer = CLOSERS[char];

    if (closer) {
      if (atKey) return null;
      open.push({ closer, items: 0 });
      json += separator + (char === "{" ? "{" : "[");
      at = skipSpace(text, at + 1);
      continue;
    }
    if (char === parent?.closer && !atDictValue) {
      open.pop();
      json += char === "}" ? "}" : "]";
      at += 1;
    } else {
      const scalar = char === "'" || char === '"' ? readString(text, at) : readWord(text, at);
      if (!scalar) return null;
      // As json.dumps does, a key that is not a string becomes one.
      json += separator + (atKey && !scalar.json.startsWith('"') ? `"${scalar.json}"` : scalar.json);
      at = scalar.end;
    }

    const container = open.at(-1);
    if (!container) return { json, end: at };
    container.items += 1;
    const next = skipSeparator(text, skipSpace(text, at), container);
    if (next === null) return null;
    at = next;
  }
}

/** Where the next item or the closing bracket stands. */
function skipSeparator(text: string, at: number, { closer, items }: Container): number | null {
  const afterKey = closer === "}" && items % 2 === 1;
  if (text[at] === (afterKey ? ":" : ",")) return skipSpace(text, at + 1);
  // Without its comma, `(1)` is not a tuple.
  const mayClose = !afterKey && !(closer === ")" && items === 1);
  return mayClose && text[at] === closer ? at : null;
}

function readWord(text: string, start: number): Token | null {
  const word = matchAt(WORD, text, start);
  return word ? { json: CONSTANTS[word] ?? word, end: start + word.length } : null;
}

function readString(text: string, start: number): Token | null {
  const quote = text[start];
  let value = "";
  let from = start + 1;
  for (let at = from; at < text.length && text[at] !== "\n"; at++) {
    if (text[at] === quote) return { json: JSON.stringify(value + text.slice(from, at)), end: at + 1 };
    if (text[at] !== "\\") continue;
    const code = matchAt(CODE_POINT, text, at + 1);
    const char = code ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : ESCAPES[text.charAt(at + 1)];
    if (char === undefined) return null;
    value += text.slice(from, at) + char;
    at += code?.length ?? 1;
    from = at + 1;
  }
  return null;
}

function matchAt(sticky: RegExp, text: string, at: number): string | undefined {
  sticky.lastIndex = at;
  return sticky.exec(text)?.[0];
}

function skipSpace(text: string, start: number): number {
  let at = start;
  while (text[at] === " " || text[at] === "\n" || text[at] === "\t" || text[at] === "\r") at++;
  return at;
}
