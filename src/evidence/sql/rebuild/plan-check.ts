import type { Expected } from "../../../database/dialect/dialect.ts";
import { formOf } from "../../../database/dialect/value-forms.ts";
import { familyOfType } from "../../../database/store/catalog.ts";
import { fold, isTextType, type PlanValues } from "../plan-values.ts";
import { plannedEnds } from "../scan/value-ends.ts";
import { calledName, isList, neighbour, type SqlNode } from "../tree.ts";

const SHOWN_CLAUSES = /^(?:WHERE|ON|HAVING|GROUP BY|ORDER BY)$/;
const STARTS_SQL = /^(?:$|[),]|::| [A-Z]{2})/;
const HOLDS_SQL = /\."|^(?:NULL|\*|'.*'|\w*\(.*\))$/s;
const BEFORE_RIGHT_SIDE = /(?:[=<>~] |LIKE |THEN |ELSE |IN \(|[=E] UPPER\()$/;

/** Holds one reading of a query against the constants in its stored plan. */
export class PlanCheck {
  /** Quoted text in the plan that the reading has no value for. */
  readonly strays: string[];
  private readonly text: string;
  private readonly plan: PlanValues;
  private readonly listTypes = new Map<SqlNode, string[]>();

  constructor(text: string, nodes: SqlNode[], plan: PlanValues) {
    this.text = text;
    this.plan = plan;
    const literals = nodes.filter((node) => node.kind === "constant" && /^E?'/.test(node.text));
    const own = new Set([
      ...nodes.filter((node) => node.kind === "value").map((node) => fold(node.text)),
      ...literals.map((node) => fold(node.text.replace(/^E?'|'$/g, "").replaceAll("''", "'"))),
    ]);
    this.strays = [...plan.quoted]
      .filter(([value, types]) => types.some(isTextType) && !own.has(value))
      .map(([value]) => value)
      .filter((value) => ![...own].some((source) => derivesFrom(value, source)));
  }

  /** Whether a plan would print a constant that stood here. */
  covers(node: SqlNode): boolean {
    return SHOWN_CLAUSES.test(node.clause);
  }

  /** Whether a part that was read as SQL would stand quoted in the plan, had it been text, and does not. */
  rulesOutText(node: SqlNode): boolean {
    // The planner prints only the result of a search function.
    if (!this.covers(node) || calledName(node.parent)?.endsWith("TSQUERY")) return false;
    return !this.plan.quoted.has(fold(this.text.slice(node.start, (node.closedBy ?? node).end).trim()));
  }

  /** Whether the plan holds exactly this value, and no other constant that could be read in its place. */
  confirms(node: SqlNode): boolean {
    if (!this.covers(node) || this.typesOf(node).length === 0) return false;
    if (isLongList(node.parent)) return true;
    // The plan keeps one character of a weight, so it cannot show that the cast after one is not a part of it.
    if (calledName(node.parent) === "SETWEIGHT" && neighbour(node, 1)?.kind === "cast") return false;
    const rivals = plannedEnds(this.text, node.start, this.plan).filter(
      (end) => end !== node.end && STARTS_SQL.test(this.text.slice(end, end + 4)),
    );
    if (rivals.length > 0) return false;
    // Text that spells a part of this very statement may have been found in the wrong one of its two places.
    if (!HOLDS_SQL.test(node.text)) return true;
    const places = this.text.split(node.text).filter((before) => BEFORE_RIGHT_SIDE.test(before.slice(-8))).length;
    return places <= 1 || places === this.plan.quoted.get(fold(node.text))?.length;
  }

  /** The type that the plan gives a value, when it gives only one. */
  typeOf(node: SqlNode): Expected | null {
    const branch = `${neighbour(node, -1)?.text} ${node.text.toLowerCase()}`;
    // A selected CASE is in the plan too when the rows are ordered or filtered by it.
    if (node.parent?.text === "CASE" && this.plan.bare.has(branch) && !this.plan.quoted.has(fold(node.text)))
      return "not-text";
    if (!this.covers(node)) return null;
    const types = new Set<Expected>(this.typesOf(node).map((type) => (isTextType(type) ? "text" : familyOfType(type))));
    const form = formOf(node.text);
    if ((form === "integer" || form === "decimal") && this.plan.bare.has(node.text)) types.add("decimal");
    if (types.has("text")) return types.size === 1 ? "text" : null;
    if (form === "text") return null;
    // Only text is printed as it was given; the rest is respelled, so it is enough that it is not there as text.
    const printed = [...types].find((type) => type !== "other");
    if (printed || this.strays.length > 0 || this.plan.pruned) return printed ?? null;
    if (form === "list") return this.plan.lists.length > 0 ? "list" : null;
    return form === "integer" || form === "decimal" ? null : "not-text";
  }

  /** Whether a value that the plan lacks was merely dropped from it, as the condition of a partial index is. */
  excuses(node: SqlNode): boolean {
    return (
      this.covers(node) &&
      this.plan.usesIndex &&
      !this.plan.pruned &&
      !this.plan.bare.has(node.text) &&
      this.typesOf(node).length === 0
    );
  }

  private typesOf(node: SqlNode): string[] {
    const list = node.parent;
    if (!isLongList(list)) return this.plan.quoted.get(fold(node.text)) ?? [];
    let types = this.listTypes.get(list);
    if (!types) {
      const values = list.children.filter((child) => child.kind === "value").map((child) => child.text);
      const alike = this.plan.lists.filter(({ items }) => items.join(", ") === values.join(", "));
      types = alike.every(
        ({ items }) => items.length === values.length && items.every((item, index) => item === values[index]),
      )
        ? alike.map(({ type }) => type)
        : [];
      this.listTypes.set(list, types);
    }
    return types;
  }
}

function isLongList(node: SqlNode | null): node is SqlNode {
  if (!node) return false;
  return (isList(node) && node.children.length > 1 && node.children[0]?.kind === "value") || node.text === "ARRAY[";
}

/** The planner makes constants of its own: the bounds of a LIKE prefix, a key of a JSON path, a literal unescaped. */
function derivesFrom(constant: string, source: string): boolean {
  const [plain, origin] = [constant.replaceAll("\\", ""), source.replaceAll("\\", "")];
  return origin.includes(plain) || (/[%^]/.test(origin) && origin.includes(plain.slice(0, -1)));
}
