import type { Dialect } from "../../../database/dialect/dialect.ts";

/** In the order in which they may follow each other. */
export const CLAUSES = [
  "none",
  "select",
  "from",
  "set",
  "where",
  "group",
  "having",
  "order",
  "limit",
  "offset",
  "lock",
] as const;
export type Clause = (typeof CLAUSES)[number];

export interface Nesting {
  kind:
    | "statement"
    | "group"
    | "call"
    | "ordered-call"
    | "tight-call"
    | "unary"
    | "list"
    | "bracket"
    | "case"
    | "distinct-on";
  clause: Clause;
  /** What must come before this scope may go on or close. */
  awaits: "AND" | "THEN" | "ELSE" | null;
  /** Opened on the right of a comparison, as in `= UPPER(`. */
  right: boolean;
  /** Inside `extra()` or `RawSQL`, where Django's spelling rules do not hold. */
  raw: boolean;
}

/** What the scanner reads next. All but "table" and "connective" are operands, named by their place. */
export const EXPECTATIONS = ["condition", "left", "right", "term", "key", "table", "connective"] as const;
export type Expectation = (typeof EXPECTATIONS)[number];

/** The open brackets at a point of a statement. Equal scopes are one object, so readings that meet can be merged. */
export class Scope {
  readonly dialect: Dialect;
  readonly nesting: Nesting;
  readonly parent: Scope | null;
  readonly depth: number;
  private readonly family: Map<string, Scope>;
  private readonly children = new Map<string, Scope>();
  private readonly reached = new Set<number>();

  constructor(dialect: Dialect, nesting: Nesting, parent: Scope | null = null) {
    this.dialect = dialect;
    this.nesting = nesting;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
    this.family = parent ? parent.children : new Map();
  }

  open(kind: Nesting["kind"], more: Partial<Nesting> = {}): Scope {
    const nesting: Nesting = { kind, clause: "none", awaits: null, right: false, raw: this.nesting.raw, ...more };
    return intern(this.children, nesting, () => new Scope(this.dialect, nesting, this));
  }

  with(change: Partial<Nesting>): Scope {
    const nesting = { ...this.nesting, ...change };
    return intern(this.family, nesting, () => new Scope(this.dialect, nesting, this.parent));
  }

  /** True the first time that a reading gets to this offset in this state. */
  reach(offset: number, expect: Expectation, insideValue: boolean): boolean {
    const key = offset * 16 + EXPECTATIONS.indexOf(expect) * 2 + Number(insideValue);
    return !this.reached.has(key) && Boolean(this.reached.add(key));
  }
}

function intern(scopes: Map<string, Scope>, nesting: Nesting, create: () => Scope): Scope {
  const key = `${nesting.kind} ${nesting.clause} ${nesting.awaits} ${nesting.right} ${nesting.raw}`;
  const scope = scopes.get(key) ?? create();
  scopes.set(key, scope);
  return scope;
}
