import { endOf, sticky } from "../../../common/sticky.ts";
import { isComparison, QUOTED_NAME } from "../token.ts";
import { CLAUSES, type Clause, type Expectation, type Scope } from "./scope.ts";
import { isNative, STRING, type TokenChoice, TYPE_NAME } from "./token-choice.ts";

const CLAUSE_KEYWORDS: [RegExp, Clause, Expectation][] = [
  [/ FROM (?=["`(])/y, "from", "table"],
  [sticky(` SET (?=${QUOTED_NAME} = )`), "set", "left"],
  [/ WHERE /y, "where", "condition"],
  [/ GROUP BY /y, "group", "left"],
  [/ HAVING /y, "having", "condition"],
  [/ ORDER BY /y, "order", "left"],
  [/ LIMIT (?=-?\d+(?:$|[ )]))/y, "limit", "term"],
  [/ OFFSET (?=\d+(?:$|[ )]))/y, "offset", "term"],
  [
    sticky(` FOR (?:NO KEY )?UPDATE(?: OF ${QUOTED_NAME}(?:, (?:${QUOTED_NAME}|T\\d+))*)?(?: NOWAIT| SKIP LOCKED)?`),
    "lock",
    "connective",
  ],
  [/ RETURNING (?=["`])/y, "lock", "left"],
];
const JOIN = / (?:INNER|LEFT OUTER|CROSS) JOIN /y;
const SET_OPERATION = / (?:UNION(?: ALL)?|INTERSECT|EXCEPT) (?=\(|SELECT )/y;
const SUBQUERY_ALIAS = / (?:subquery|["`]qualify(?:_mask)?["`])/y;
const ALIAS = sticky(` AS ${QUOTED_NAME}`);
const CAST = sticky(`::${TYPE_NAME}`);
const CAST_AS = sticky(` AS ${TYPE_NAME}(?: integer)?(?=\\))`);
const ASSIGNMENT = sticky(`, (?=${QUOTED_NAME} = )`);
const FRAME = " ?(?:ROWS|RANGE) BETWEEN (?:[A-Z]+|\\d+) [A-Z]+ AND (?:[A-Z]+|\\d+) [A-Z]+(?: EXCLUDE [A-Z ]+)?(?=\\))";
const POSTFIX = sticky(` IS (?:NOT )?(?:NULL|TRUE|FALSE)\\b| COLLATE ${QUOTED_NAME}| ESCAPE ${STRING}|${FRAME}`);
const ORDERING = / (?:ASC|DESC)(?: NULLS (?:FIRST|LAST))?(?=$|[ ,)])/y;
const LOGICAL = / (?:AND|OR|XOR) /y;
const OPERATOR = / (?:(?:NOT )?I?LIKE(?: BINARY)?|REGEXP(?: BINARY)?|(?![-/]?[-*]{2}|\/\*)[-+*/<>=~!@#%^&|?]{1,4}) /y;
const LIST = / (?:NOT )?IN \(/y;
const TIGHT = /(?:[,&|^]|<<|>>)(?! )/y;
const INTERVAL_UNIT = / (?:MICROSECOND|DAY|QUARTER)(?=\)| - )/y;
const AFTER_CALL = / FILTER \(WHERE | OVER \(/y;

/** What could join the operand that ends at `at` to the rest of the statement. */
export function connectiveStep(text: string, at: number, scope: Scope): TokenChoice | null {
  const step = anyConnective(text, at, scope);
  return step && isNative(text, at, step) ? step : null;
}

function anyConnective(text: string, at: number, scope: Scope): TokenChoice | null {
  const { kind, clause, awaits } = scope.nesting;
  const close = text.startsWith(" )", at) && (kind === "ordered-call" || clause !== "none") ? at + 1 : at;
  if (text[close] === (kind === "bracket" ? "]" : ")")) {
    if (!scope.parent || kind === "case" || awaits) return null;
    if (kind === "distinct-on") return { kind: "close", end: close + ") ".length, scope: scope.parent, expect: "left" };
    return { kind: "close", end: close + 1, scope: scope.parent, expect: "connective" };
  }
  const tight = kind === "tight-call" ? endOf(TIGHT, text, at) : 0;
  if (tight) return { kind: text[at] === "," ? "comma" : "operator", end: tight, scope, expect: "term" };
  if (text[at] === ",") return commaStep(text, at, scope);
  if (text[at] === "[" && /["`)]/.test(text[at - 1] ?? "")) {
    return { kind: "open", end: at + 1, scope: scope.open("bracket"), expect: "term" };
  }
  if (text[at] === ":") {
    if (kind === "bracket" && /\d/.test(text[at + 1] ?? ""))
      return { kind: "operator", end: at + 1, scope, expect: "term" };
    const end = endOf(CAST, text, at);
    return end ? { kind: "cast", end, scope, expect: "connective" } : null;
  }
  if (text[at] !== " ") return null;
  return (
    (kind === "case" ? caseStep(text, at, scope) : null) ??
    conditionStep(text, at, scope) ??
    suffixStep(text, at, scope) ??
    (awaits ? null : clauseStep(text, at, scope, clause))
  );
}

function commaStep(text: string, at: number, scope: Scope): TokenChoice | null {
  const { kind, clause, awaits, right } = scope.nesting;
  const step = (expect: Expectation, end = at + 2): TokenChoice => ({ kind: "comma", end, scope, expect });
  if (text[at + 1] !== " " || awaits) return null;
  if (clause === "set") return endOf(ASSIGNMENT, text, at) ? step("left") : null;
  if (clause === "from") return step("table");
  if (clause === "select" || clause === "order" || clause === "group") return step("left");
  if (clause !== "none") return null;
  if (kind === "statement" || kind === "unary" || kind === "case") return null;
  // In a plain bracket it makes a row, as composite keys are compared.
  return { ...step(right ? "right" : "left"), cost: kind === "group" && !/["`]/.test(text[at - 1] ?? "") ? 2 : 0 };
}

function caseStep(text: string, at: number, scope: Scope): TokenChoice | null {
  const keyword = (word: string, awaits: Scope["nesting"]["awaits"], expect: Expectation): TokenChoice | null =>
    text.startsWith(word, at)
      ? { kind: "keyword", end: at + word.length, scope: scope.with({ awaits }), expect }
      : null;
  switch (scope.nesting.awaits) {
    case "THEN":
      return keyword(" THEN ", "ELSE", "right");
    case "ELSE":
      return keyword(" WHEN ", "THEN", "condition") ?? keyword(" ELSE ", null, "right");
    case null:
      return text.startsWith(" END", at) && scope.parent
        ? { kind: "close", end: at + " END".length, scope: scope.parent, expect: "connective" }
        : null;
    default:
      return null;
  }
}

function conditionStep(text: string, at: number, scope: Scope): TokenChoice | null {
  const { kind, clause, awaits } = scope.nesting;
  if (awaits === "AND") {
    const resumed = scope.with({ awaits: kind === "case" ? "THEN" : null });
    return text.startsWith(" AND ", at) ? { kind: "keyword", end: at + 5, scope: resumed, expect: "right" } : null;
  }
  if (text.startsWith(" BETWEEN ", at)) {
    return { kind: "keyword", end: at + " BETWEEN ".length, scope: scope.with({ awaits: "AND" }), expect: "right" };
  }
  let end = endOf(LOGICAL, text, at);
  // Django puts brackets around every AND and OR.
  if (end)
    return { kind: "keyword", end, scope, expect: "condition", cost: kind === "group" && clause === "none" ? 0 : 3 };
  end = endOf(LIST, text, at);
  if (end) return { kind: "open", end, scope: scope.open("list", { right: true }), expect: "right" };
  end = endOf(OPERATOR, text, at);
  if (end) return { kind: "operator", end, scope, expect: placeAfter(text.slice(at + 1, end - 1)) };
  return text.startsWith(" AT TIME ZONE ", at)
    ? { kind: "operator", end: at + " AT TIME ZONE ".length, scope, expect: "term" }
    : null;
}

function placeAfter(operator: string): Expectation {
  if (operator === "->" || operator === "->>") return "key";
  return isComparison(operator) ? "right" : "term";
}

function suffixStep(text: string, at: number, scope: Scope): TokenChoice | null {
  const { kind, clause } = scope.nesting;
  const suffix = (tokenKind: TokenChoice["kind"], end: number): TokenChoice | null =>
    end ? { kind: tokenKind, end, scope, expect: "connective" } : null;
  const end = text[at - 1] === ")" ? endOf(AFTER_CALL, text, at) : 0;
  if (end && text[end - 1] === "(") return { kind: "open", end, scope: scope.open("ordered-call"), expect: "left" };
  if (end) return { kind: "open", end, scope: scope.open("unary"), expect: "condition" };
  if (kind === "ordered-call" && clause === "none" && text.startsWith(" ORDER BY ", at)) {
    return { kind: "keyword", end: at + " ORDER BY ".length, scope, expect: "left" };
  }
  return (
    suffix("keyword", endOf(POSTFIX, text, at)) ??
    suffix("keyword", intervalUnitEnd(text, at)) ??
    suffix("keyword", clause === "order" || kind === "ordered-call" ? endOf(ORDERING, text, at) : 0) ??
    suffix("alias", clause === "select" ? endOf(ALIAS, text, at) : 0) ??
    suffix("alias", clause === "from" ? endOf(SUBQUERY_ALIAS, text, at) : 0) ??
    suffix("cast", kind === "call" ? endOf(CAST_AS, text, at) : 0)
  );
}

function intervalUnitEnd(text: string, at: number): number {
  const end = endOf(INTERVAL_UNIT, text, at);
  return end && text.slice(Math.max(0, at - 400), at).includes(" INTERVAL ") ? end : 0;
}

function clauseStep(text: string, at: number, scope: Scope, clause: Clause): TokenChoice | null {
  let end = endOf(SET_OPERATION, text, at);
  if (end) return { kind: "keyword", end, scope: scope.with({ clause: "none" }), expect: "left" };
  if (clause === "from") {
    end = endOf(JOIN, text, at);
    if (end) return { kind: "keyword", end, scope, expect: "table" };
    if (text.startsWith(" ON (", at)) return { kind: "keyword", end: at + " ON ".length, scope, expect: "condition" };
    // How `extra(tables=...)` is joined.
    if (text.startsWith(" , ", at)) return { kind: "comma", end: at + 3, scope, expect: "table" };
  }
  // With no clause of its own, a scope can only be a union of bracketed queries.
  if (clause === "none" && text[at - 1] !== ")") return null;
  for (const [pattern, next, expect] of CLAUSE_KEYWORDS) {
    end = CLAUSES.indexOf(next) > CLAUSES.indexOf(clause) ? endOf(pattern, text, at) : 0;
    if (end) return { kind: "keyword", end, scope: scope.with({ clause: next }), expect };
  }
  return null;
}
