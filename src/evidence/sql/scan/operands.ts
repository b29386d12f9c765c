import { endOf, sticky } from "../../../common/sticky.ts";
import { QUOTED_NAME, TABLE_ALIAS } from "../token.ts";
import type { Expectation, Scope } from "./scope.ts";
import { isNative, STRING, type TokenChoice } from "./token-choice.ts";

const QUALIFIED = sticky(
  `(?:[A-Za-z_]\\w*(?=\\.["\`])|${QUOTED_NAME}(?:\\.${QUOTED_NAME}(?=\\.))?)\\.(?:${QUOTED_NAME}|\\*)`,
);
const UNQUALIFIED = sticky(QUOTED_NAME);
// A FilteredRelation is joined under its own name.
const TABLE = sticky(`${QUOTED_NAME}(?:\\.${QUOTED_NAME})?(?: (?:${TABLE_ALIAS}\\b|${QUOTED_NAME}|\\w+(?= ON \\()))?`);
const CONSTANT = sticky(`(?:CURRENT_TIMESTAMP|CURRENT_DATE)\\b(?:\\(6\\))?|(?<=COUNT\\(|SELECT )\\*`);
const QUOTED = sticky(`(?:interval )?${STRING}`);
const NULL = /NULL\b/y;
const POSITION = /\d+(?=$|[,)]| [A-Z])/y;
const SELECT = / ?SELECT (?:DISTINCT )?/y;
const STATEMENT = /(?:UPDATE|DELETE(?: `[^`\n]+`)? FROM) /y;
const PREFIX = /NOT |DISTINCT |(?:[A-Z]+|'\w+') FROM |(?<=[-+,] )INTERVAL (?=-?\d+ [A-Z]|[A-Z]+\(|`)/y;
const WINDOW_START = /PARTITION BY |ORDER BY /y;
const CALL = /[A-Za-z_][\w.]*\(/y;
const UNARY = /^(?:UPPER|LOWER|UNACCENT|LENGTH|CHAR_LENGTH|JSON_UNQUOTE|TRIM|LTRIM|RTRIM|MD5|REVERSE|HOST)\($/;
const SUBQUERY = /\(\s*(?:select|with)\s/iy;

/** The ways in which Django's own SQL could go on at a place where an operand is due, likeliest first. */
export function operandSteps(text: string, at: number, scope: Scope, expect: Expectation): TokenChoice[] {
  const end = scope.dialect.fixed ? endOf(scope.dialect.fixed, text, at) : 0;
  if (end) return [{ kind: "fixed", end, scope, expect: "connective" }];
  return anyOperands(text, at, scope, expect).filter((step) => isNative(text, at, step));
}

function anyOperands(text: string, at: number, scope: Scope, expect: Expectation): TokenChoice[] {
  const { kind, clause } = scope.nesting;
  const fresh = text[at - 1] === "(" || at === 0;
  const operand = (tokenKind: TokenChoice["kind"], end: number): TokenChoice[] => [
    { kind: tokenKind, end, scope, expect: "connective" },
  ];

  if (expect === "key") return [];
  if (text[at] === "(") return groupSteps(text, at, scope, expect);
  if (expect === "table") {
    const end = endOf(TABLE, text, at);
    return end ? operand("table", end) : [];
  }
  let end = endOf(QUALIFIED, text, at) || (expect === "right" ? 0 : endOf(UNQUALIFIED, text, at));
  if (end) return operand("column", end);
  if (clause === "none" && (fresh || kind === "statement" || kind === "group")) {
    const steps = statementSteps(text, at, scope);
    if (steps.length > 0) return steps;
  }
  if (text[at] === ")" && fresh && (kind === "call" || kind === "ordered-call")) return closing(at, scope);
  if (kind === "ordered-call" && fresh) {
    end = endOf(WINDOW_START, text, at);
    if (end) return [{ kind: "keyword", end, scope, expect: "left" }];
  }
  end = expect === "right" ? 0 : endOf(PREFIX, text, at);
  if (end) return [{ kind: "keyword", end, scope, expect }];
  end = constantEnd(text, at, scope, expect);
  if (end) return operand("constant", end);
  return bracketSteps(text, at, scope, expect);
}

function constantEnd(text: string, at: number, { nesting: { kind, clause } }: Scope, expect: Expectation): number {
  const compared =
    expect === "right" &&
    (kind === "list" || kind === "unary" || /(?:[^A-Z,]|LIKE|BETWEEN|AND) $/.test(text.slice(Math.max(0, at - 8), at)));
  // Django asks IS NULL and passes text as a parameter, so after a comparison NULL and 'quotes' are a value's own.
  const end = endOf(NULL, text, at) || endOf(QUOTED, text, at);
  if (end && (!compared || (clause === "set" && text[at] === "N") || text.startsWith(" || ", end))) return end;
  return endOf(CONSTANT, text, at) || (clause === "order" || clause === "group" ? endOf(POSITION, text, at) : 0);
}

function closing(at: number, scope: Scope): TokenChoice[] {
  return scope.parent ? [{ kind: "close", end: at + 1, scope: scope.parent, expect: "connective" }] : [];
}

function statementSteps(text: string, at: number, scope: Scope): TokenChoice[] {
  let end = endOf(SELECT, text, at);
  if (end) return [{ kind: "keyword", end, scope: scope.with({ clause: "select", right: false }), expect: "left" }];
  end = at === 0 ? endOf(STATEMENT, text, at) : 0;
  return end ? [{ kind: "keyword", end, scope: scope.with({ clause: "from" }), expect: "table" }] : [];
}

function groupSteps(text: string, at: number, scope: Scope, expect: Expectation): TokenChoice[] {
  const right = expect === "right";
  const inside = right ? "right" : expect === "condition" ? "condition" : "left";
  const rawCost = endOf(SUBQUERY, text, at) || !right ? 1 : 3;
  return [
    { kind: "open", end: at + 1, scope: scope.open("group", { right }), expect: inside },
    { kind: "open", end: at + 1, scope: scope.open("group", { raw: true }), expect: "connective", cost: rawCost },
  ];
}

function bracketSteps(text: string, at: number, scope: Scope, expect: Expectation): TokenChoice[] {
  const right = expect === "right";
  const inside = right ? "right" : "left";
  if (text.startsWith("CASE WHEN ", at)) {
    return [
      { kind: "open", end: at + "CASE".length, scope: scope.open("case", { awaits: "ELSE" }), expect: "connective" },
    ];
  }
  if (text.startsWith("ARRAY[", at)) {
    return [
      { kind: "open", end: at + "ARRAY[".length, scope: scope.open("bracket", { right: true }), expect: "right" },
    ];
  }
  if (scope.nesting.clause === "select" && text.startsWith("ON (", at)) {
    return [{ kind: "open", end: at + "ON (".length, scope: scope.open("distinct-on"), expect: "left" }];
  }
  const end = endOf(CALL, text, at);
  const name = text.slice(at, end);
  // Django spells its functions in capitals, but for those of full-text search. `Jsonb(` is a printed value.
  if (!end || /^[A-Z][a-z]+\($/.test(name)) return [];
  return [{ kind: "open", end, scope: scope.open(callKind(name), { right }), expect: inside }];
}

function callKind(name: string): Scope["nesting"]["kind"] {
  if (UNARY.test(name)) return "unary";
  // Django writes these with no spaces where an engine lacks the operator: `POW(a,b)`, `CONVERT(a&b, SIGNED)`.
  if (/^(?:POW|POWER|CONVERT)\($/.test(name)) return "tight-call";
  return name.endsWith("_AGG(") ? "ordered-call" : "call";
}
