/** Stands for the part of a computed string that reading cannot tell. */
export const UNREAD = "\0";

/** A part of a route. */
export interface Pattern {
  /** A regular expression. */
  source: string;
  /** How many characters of a path it spells out. */
  literal: number;
}

export const EMPTY_PATTERN: Pattern = { source: "", literal: 0 };

const CONVERTERS: Record<string, string> = { int: "\\d+", str: "[^/]+", slug: "[-\\w]+", uuid: "[-\\da-f]{36}" };
const SILKS_CUT = /^.{94}\.\.\..{93}$/s;

/** The route of a `path()`, or of django-ninja, which writes its parameters in braces. */
export function pathPattern(route: string): Pattern {
  const parts = route.split(/[<{]([^<>{}]*)[>}]/);
  const sources = parts.map((part, index) => {
    if (index % 2 === 0) return escaped(part);
    return part.includes(":") ? (CONVERTERS[part.split(":")[0] ?? ""] ?? ".+") : "[^/]+";
  });
  return { source: sources.join(""), literal: parts.filter((_, index) => index % 2 === 0).join("").length };
}

/** The expression of a `re_path()` or of a router's prefix. */
export function regexPattern(expression: string): Pattern {
  const source = expression
    .replace(/^\^/, "")
    .replace(/\(\?P<\w+>/g, "(?:")
    .replace(/\\Z/g, "$");
  const literal = source.replace(/\\[a-z]|\[[^\]]*\]|\([^()]*\)|[^\w/-]/gi, "").length;
  return { source: `(?:${source})`, literal };
}

export function joined(...patterns: Pattern[]): Pattern {
  return {
    source: patterns.map(({ source }) => source).join(""),
    literal: patterns.reduce((sum, { literal }) => sum + literal, 0),
  };
}

/** Whether a pattern is all of a path, or its end. A path that Silk cut, or a pattern only Python reads, may be. */
export function matchPath({ source }: Pattern, path: string): "whole" | "end" | null {
  if (SILKS_CUT.test(path)) return "end";
  // Python's \w takes in every alphabet.
  const plain = (text: string): string => text.replace(/[\u0080-\uffff]/g, "x");
  const readable = withGaps(plain(source));
  try {
    if (new RegExp(`^/${readable}`).test(plain(path))) return "whole";
    return new RegExp(`/${readable}`).test(plain(path)) ? "end" : null;
  } catch {
    return "end";
  }
}

/** Whether a string, of which parts may be unread, could be `actual`. */
export function mayBe(text: string, actual: string): boolean {
  return text.includes(UNREAD) ? new RegExp(`^${withGaps(escaped(text))}$`).test(actual) : text === actual;
}

export function readLength(text: string): number {
  return text.replaceAll(UNREAD, "").length;
}

export function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

function withGaps(source: string): string {
  return source.split(UNREAD).reduce((all, part) => (all.endsWith(".*") ? all + part : `${all}.*${part}`));
}
