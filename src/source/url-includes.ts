export interface UrlInclude {
  /** The dotted name given to include(). */
  module: string;
  /** The routes around it, joined; null when one of them is computed or has a parameter. */
  prefix: string | null;
}

interface Bracket {
  callee: string;
  prefix: string | null;
}

const ROUTE_FUNCTION = /(?:^|\.)(?:path|re_path|url)$/;
const INCLUDE_FUNCTION = /(?:^|\.)include$/;
const MAX_PREFIX_LENGTH = 500;

/** The modules that a URLconf includes, and under which paths. */
export function urlIncludes(source: string): UrlInclude[] {
  const tokens = pythonTokens(source);
  const includes: UrlInclude[] = [];
  const open: Bracket[] = [];
  tokens.forEach((token, at) => {
    const outer = open.at(-1) ?? { callee: "", prefix: "" };
    if (token === "(" || token === "[") {
      const before = tokens[at - 1] ?? "";
      // include(("silk.urls", "silk")) has a tuple in between.
      const callee = token === "(" && before === "(" ? outer.callee : before;
      const route = token === "(" && ROUTE_FUNCTION.test(before) ? routeOf(before, tokens.slice(at + 1, at + 5)) : "";
      const prefix = outer.prefix === null || route === null ? null : outer.prefix + route;
      open.push({ callee, prefix: prefix !== null && prefix.length <= MAX_PREFIX_LENGTH ? prefix : null });
    } else if (token === ")" || token === "]") {
      open.pop();
    } else if (tokens[at - 1] === "(" && INCLUDE_FUNCTION.test(outer.callee)) {
      includes.push({ module: stringValue(token) ?? token, prefix: outer.prefix });
    }
  });
  return includes;
}

function routeOf(callee: string, args: string[]): string | null {
  const [literal = "", after] = args[1] === "=" ? args.slice(2) : args;
  const route = after === "," ? stringValue(literal) : null;
  if (route === null) return null;
  if (!/(?:re_path|url)$/.test(callee)) return /[<{]/.test(route) ? null : route;
  const plain = route.replace(/^\^/, "").replace(/\/\?$/, "/");
  return /[\\^$*+?()[{|]/.test(plain.replace(/\\[./-]/g, "")) ? null : plain.replaceAll("\\", "");
}

function stringValue(token: string): string | null {
  return /^[a-z]{0,2}(["'])(.*)\1$/i.exec(token)?.[2] ?? null;
}

/** Strings, dotted names and single marks, without comments. */
function pythonTokens(source: string): string[] {
  const tokens: string[] = [];
  const next = /#.*|[a-z]{0,2}("""|'''|"|')|[\w.]+|\S/gi;
  for (let match = next.exec(source); match; match = next.exec(source)) {
    const [text, quote] = match;
    if (quote) next.lastIndex = stringEnd(source, next.lastIndex, quote);
    if (!text.startsWith("#")) tokens.push(source.slice(match.index, next.lastIndex));
  }
  return tokens;
}

function stringEnd(source: string, start: number, quote: string): number {
  for (let at = start; at < source.length; at += source[at] === "\\" ? 2 : 1) {
    if (source.startsWith(quote, at)) return at + quote.length;
    if (source[at] === "\n" && quote.length === 1) return at;
  }
  return source.length;
}
