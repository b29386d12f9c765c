/** The code of a function as far as one of its statements. It goes by indentation, so the file need not parse. */
export interface LeadUp {
  /** From the `def` to the statement's end. */
  code: string;
  statement: string;
  /** The `for` and `while` clauses that the statement runs under or holds, each from its keyword on. */
  loops: string[];
}

const MAX_LINES = 200;
const LOOP = /\b(?:for\s[^\n]*?\sin\s(?:(?!\sfor\s)[^\n])*|while\s[^\n]*)/g;

export function leadUpTo(text: string, line: number): LeadUp {
  const lines = text.split("\n", line + MAX_LINES).map((one) => (/^\s*#/.test(one) ? "" : one));
  const blocks = blocksAround(lines, line - 1);
  const top = blocks.find((at) => /^\s*(?:async )?def /.test(lines[at] ?? "")) ?? blocks.at(-1) ?? line - 1;

  let [start, end, depth] = [top, top, 0];
  for (; end < lines.length; end++) {
    if (depth <= 0) [start, depth] = [end, 0];
    depth += bracketBalance(lines[end] ?? "");
    if (end >= line - 1 && depth <= 0) break;
  }
  const statement = lines.slice(start, end + 1).join("\n");
  const headers = blocks.filter((at) => at >= top && at < start).map((at) => lines[at]);
  return {
    code: lines.slice(top, end + 1).join("\n"),
    statement,
    loops: [...headers, statement].join("\n").match(LOOP) ?? [],
  };
}

/** The indexes of the lines above one that are each less indented than the last. */
function blocksAround(lines: string[], index: number): number[] {
  const found: number[] = [];
  let indent = (lines[index] ?? "").search(/\S/);
  for (let at = index - 1; at >= Math.max(0, index - MAX_LINES) && indent > 0; at--) {
    const own = /^\s*[)\]}]/.test(lines[at] ?? "") ? -1 : (lines[at] ?? "").search(/\S/);
    if (own < 0 || own >= indent) continue;
    found.push(at);
    indent = own;
  }
  return found;
}

function bracketBalance(line: string): number {
  const code = line.replace(/"[^"]*"|'[^']*'|#.*/g, "");
  return (code.match(/[([{]/g)?.length ?? 0) - (code.match(/[)\]}]/g)?.length ?? 0);
}
