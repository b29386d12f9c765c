import type { Expected } from "../../../database/dialect/dialect.ts";
import { formOf } from "../../../database/dialect/value-forms.ts";
import type { Catalog } from "../../../database/store/catalog.ts";
import type { Frame } from "../../stack/parse.ts";
import type { Reading } from "../reading.ts";
import { calledName, descendants, neighbour, type SqlNode } from "../tree.ts";
import { judgeAssignments, type SetVerdict } from "./assignments.ts";
import {
  hasLooseComma,
  hasSqlAfter,
  holdsSql,
  isKnownWord,
  isMalformed,
  isOddProse,
  mayBeHandWritten,
  mayBeText,
} from "./doubts.ts";
import { TypeReader } from "./expected-type.ts";
import { hasLooseSql } from "./loose-sql.ts";
import { PlanCheck } from "./plan-check.ts";
import { hasPlannedFilter, hasProvenEnd } from "./text-ends.ts";

export type Rebuilt = { sql: string; doubt: null } | { sql: null; doubt: string };

export interface RebuildEvidence {
  catalog: Catalog;
  /** The positions of the values that differ between queries with this stack and this template. */
  varying: ReadonlySet<number>;
  /** The query's traceback, innermost first. */
  frames?: Frame[];
}

interface Facts extends RebuildEvidence {
  reading: Reading;
  text: string;
  types: TypeReader;
  plan: PlanCheck | null;
  assignments: SetVerdict | null;
}

const EXISTS_MARKER = /(?<=SELECT (?:DISTINCT )?)(?:1|\(1\)) AS ["`]a["`] FROM/y;

/** The statement that Django ran, with every value quoted; or, when any part of that is a guess, the reason. */
export function rebuild(reading: Reading, evidence: RebuildEvidence): Rebuilt {
  const { text, root, nodes, values } = reading;
  const facts: Facts = {
    ...evidence,
    reading,
    text,
    types: new TypeReader(evidence.catalog),
    plan: reading.planValues && new PlanCheck(text, nodes, reading.planValues),
    assignments:
      root.children[0]?.text === "UPDATE" ? judgeAssignments(root, evidence.catalog, reading.storedPlan) : null,
  };
  const doubt = statementDoubt(nodes, facts);
  if (doubt) return { sql: null, doubt };

  let sql = "";
  let copied = 0;
  for (const [position, node] of values.entries()) {
    const value = rebuildValue(node, position, facts);
    if (value.sql === null) return { sql: null, doubt: `value ${position + 1} ${value.doubt}` };
    // A space keeps a sign from joining the operator before it, and a prefix from joining a name.
    sql += `${text.slice(copied, node.start)}${/[^ ([:]/.test(text[node.start - 1] ?? "") ? " " : ""}${value.sql}`;
    copied = node.end;
  }
  return { sql: sql + text.slice(copied), doubt: null };
}

function statementDoubt(nodes: SqlNode[], { text, catalog, plan, types, assignments }: Facts): string | null {
  if (assignments === "refuted")
    return "its SET list does not agree with the table or the plan, so a value may hold SQL";
  const folded = text.toUpperCase();
  if (plan?.strays.some((stray) => folded.includes(stray)))
    return "the stored plan has a value where the text reads as SQL";
  for (const node of nodes) {
    if (node.kind === "word" && !isKnownWord(node, catalog))
      return "a word in its hand-written SQL could be a name or a value";
    if (isMalformed(node)) return "a bracket in it is not valid SQL, so it belongs to a value";
    if (mayBeText(node) && !plan?.rulesOutText(node) && !isExistsMarker(node, text) && mayTakeText(node, types)) {
      return "a part that reads as SQL could be a text value, and no stored plan shows it";
    }
  }
  return null;
}

/** Where the type is unknown, a call with Django's own literals in it is taken for Django's. */
function mayTakeText(node: SqlNode, types: TypeReader): boolean {
  const expected = types.expectedAt(node);
  return expected === null ? !descendants(node).some(({ kind }) => kind === "fixed") : expected === "text";
}

function rebuildValue(node: SqlNode, position: number, facts: Facts): Rebuilt {
  const unsure = (doubt: string): Rebuilt => ({ sql: null, doubt });
  const type = typeOfValue(node, facts);
  if (type === null) return unsure("could be text or another type, and neither the catalog nor the plan says which");
  if (type === "binary") return unsure("is binary, which Silk does not keep");
  if (!facts.reading.dialect.fits(node.text, type)) return unsure("does not fit the type of its place");
  const isText = type === "text" || (type === "key" && formOf(node.text) !== "integer");
  const doubt = isText && !facts.plan?.confirms(node) ? unconfirmedTextDoubt(node, position, facts) : null;
  if (doubt) return unsure(doubt);
  const sql = facts.reading.dialect.literal(node.text, type);
  return sql === null
    ? unsure("was cut short by Silk, or printed in a form that cannot be read back")
    : { sql, doubt: null };
}

function typeOfValue(node: SqlNode, { types, plan, text }: Facts): Expected | null {
  const expected = types.expectedAt(node);
  const form = formOf(node.text);
  if (expected === "other") return plan?.confirms(node) ? "text" : null;
  if (expected === "not-text" && form === "time") return plan?.typeOf(node) ?? null;
  if (expected) return expected;
  if (isExistsMarker(node, text)) return "integer";
  const planned = plan?.typeOf(node);
  if (planned) return planned;
  if (form === "json" || form === "binary") return form;
  return form === "text" && !node.text.startsWith("{") ? "text" : null;
}

/** Text that the plan does not show has no certain end, unless something else fixes it. */
function unconfirmedTextDoubt(
  node: SqlNode,
  position: number,
  { reading, text, plan, catalog, varying, assignments, frames = [] }: Facts,
): string | null {
  const noEnd = "is text with no certain end";
  const valueless = reading.dialect.planShows !== null;
  if (valueless && mayBeHandWritten(node, catalog)) return "could be text or a part of the hand-written SQL";
  if (holdsSql(node) && !(valueless && isOddProse(node)))
    return "is text that holds SQL, and no stored plan shows where it ends";
  if (hasLooseComma(node)) return `${noEnd}: a comma beside it could belong to it`;
  // Django asks IS NULL of a column, and never compares it with None.
  const againstColumn = valueless && neighbour(node, -2)?.kind === "column" && neighbour(node, -1)?.kind === "operator";
  if (node.text === "None" && node.clause !== "SET" && !againstColumn) return "could be NULL or the text None";
  if (valueless && (node.clause === "SELECT" || node.clause === "SET") && hasLooseSql(reading, node.clause))
    return `${noEnd}: the SQL beside it could belong to it`;
  if (node.clause === "SELECT") return null;
  if (node.clause === "SET") {
    // Inside a bracket, a value would have to close it to reach the next assignment.
    const isLast =
      Boolean(node.parent?.parent) || !node.parent?.children.slice(node.index).some((next) => next.kind === "comma");
    if (assignments === "proven" || varying.has(position)) return null;
    if (!isLast) return `${noEnd}: the assignment after it could belong to it`;
    const beforeWhere = valueless && neighbour(node, 1)?.text === "WHERE";
    return beforeWhere && !hasPlannedFilter(reading) ? `${noEnd}: the WHERE after it could belong to it` : null;
  }
  // Chains of OR vary in length, so their siblings prove nothing.
  const inChain = neighbour(node, 1)?.text === "OR";
  if (!plan) {
    if ((varying.has(position) && !inChain) || !hasSqlAfter(text, node)) return null;
    if (!valueless) return `${noEnd}, and no plan was stored to show it`;
    return hasProvenEnd(node, reading, frames) ? null : `${noEnd}: the SQL after it could belong to it`;
  }
  // A call on constants is worked out by the planner, which prints only its result.
  const workedOut =
    Boolean(calledName(node.parent)?.endsWith("TSQUERY")) &&
    (!hasSqlAfter(text, node) ||
      varying.has(position) ||
      /^\)*(?:::| ORDER BY ["(\w]| AND | OR )/.test(text.slice(node.end)));
  return plan.strays.length === 0 && (workedOut || plan.excuses(node))
    ? null
    : `${noEnd}: the stored plan does not show it`;
}

/** What exists() selects. */
function isExistsMarker(node: SqlNode, text: string): boolean {
  const start = node.start - Number(text[node.start - 1] === "(");
  EXISTS_MARKER.lastIndex = start;
  return EXISTS_MARKER.test(text);
}
