import type { Name, Span } from "../../python/ast.ts";
import type { Host } from "../../python/evaluator/host.ts";
import type { Codebase } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import type { Field, Model, Relation } from "../django/model.ts";
import type { Models } from "../django/models.ts";
import type { Framework } from "../frameworks/framework.ts";
import { hostOf } from "./host.ts";
import type { Recording } from "./recording.ts";
import {
  type Callable,
  type Instance,
  type Kinds,
  optionsOf,
  type Queryset,
  type Row,
  type Rows,
  type Scope,
  type Value,
} from "./values.ts";

/** "bypassed": every related row, read in a way that no prefetch serves. */
export type Use = "object" | "all" | "bypassed" | "narrowed" | "count" | "exists" | "first" | "aggregate";

/** Where a function of the project stood: the lines of its statement, and of the part being worked out. */
export interface Site {
  file: string;
  function: string;
  statement: [number, number];
  part: [number, number];
}

/** The template line, serializer field or admin column behind an access that no line of Python spells. */
export interface Mention {
  /** Null where a stack does not name the machinery. */
  by: "template" | "serializer" | "admin" | null;
  file: string;
  line: number;
  label: string;
}

/** A place where reading an attribute can cost a query. */
export type Access = {
  row: Row;
  use: Use;
  sites: Site[];
  mention: Mention | null;
  inWhile: boolean;
  /** Whether a prefetch of the relation would answer it. */
  prefetchable: boolean;
  /** The calls that filter or order the related rows, as source text. */
  narrowing: string[];
  /** The manager that they are read through, if not the default one. */
  manager?: string;
} & ({ relation: Relation; deferred: null } | { relation: null; deferred: Field });

/** A place where a queryset is evaluated. */
export interface Fetch {
  rows: Rows;
  many: boolean;
  sites: Site[];
  mention: Mention | null;
}

/** A loop over a variable that holds rows which can be walked twice. */
export interface Walk {
  scope: Scope;
  variable: Name;
  queryset: Queryset;
}

/** A call that may write, as `create()` does, whose INSERT Silk does not record. */
export interface Write {
  /** Null when reading cannot tell. */
  model: Model | null;
  site: Site | undefined;
  /** How many fetches come before it. */
  after: number;
}

export interface Frame {
  callable: Callable | null;
  module: Module;
  statement: Span;
  part: Span;
}

/** For each way into the code. Beyond it, only the functions that were recorded are entered. */
const STEPS = 60_000;
const MAX_STEPS = 400_000;
export const REACH_FROM_VIEW = 12;

class OutOfSteps extends Error {}

/** One reading of a request's code, from its view down, and what it was seen to do. */
export class Run {
  readonly host: Host<Kinds> = hostOf(this);
  readonly models: Models;
  readonly codebase: Codebase;
  readonly accesses: Access[] = [];
  readonly querysets: Queryset[] = [];
  readonly recording: Recording;
  /** Whether it also reads code that only may have run: a view's other methods, and any method of the name that is called. */
  readonly wide: boolean;
  readonly fetches: Fetch[] = [];
  /** The querysets at the ends of chains, by the call or the function that gave them. */
  readonly built = new Map<object, Rows[]>();
  readonly writes: Write[] = [];
  readonly instances: Instance[] = [];
  /** Those that stand for the `self` of a recorded method, where reading did not see one made. */
  readonly guessed = new Set<Instance>();
  /** The bodies of the functions that were read, with the steps that each took, and the place and class of each call. */
  readonly entered = new Map<object, { steps: number; calls: { at: Span | undefined; type: PythonClass | null }[] }>();
  /** The rows that it assigns an attribute of. */
  readonly changed: { row: Row; name: string | null }[] = [];
  readonly fieldsRead = new Set<Field>();
  readonly frames: Frame[] = [];
  /** The values of module and class variables, each worked out once. */
  readonly statics = new Map<object, Value>();
  /** How often each function's calls were met, by the place of the call. */
  readonly callers = new Map<string, Set<object>>();
  /** The class of the view or admin that was entered. */
  view: PythonClass | null = null;
  /** What was assigned to a row's attribute that is no field, by table and name. */
  readonly keptOnRows = new Map<string, Value>();
  readonly walks: Walk[] = [];
  /** How many calls deep it goes beyond the functions that were recorded. */
  reach = REACH_FROM_VIEW;
  loops = 0;
  whiles = 0;
  mention: Mention | null = null;
  /** False when it was given up part way, so that what it did not see may still happen. */
  complete = true;
  steps = 0;
  private allowance = STEPS;
  private readonly frameworks: Framework[];

  constructor(models: Models, frameworks: Framework[], recording: Recording, wide: boolean) {
    this.frameworks = frameworks;
    this.recording = recording;
    this.wide = wide;
    this.models = models;
    this.codebase = models.codebase;
  }

  /** The first answer that a framework gives. */
  ask<Answer>(question: (framework: Framework) => Answer | null | undefined | false): Answer | null {
    for (const framework of this.frameworks) {
      const answer = question(framework);
      if (answer) return answer;
    }
    return null;
  }

  step(): void {
    if (++this.steps > MAX_STEPS) throw new OutOfSteps();
  }

  get isSpent(): boolean {
    return this.steps > this.allowance;
  }

  /** One way into the code. */
  attempt(work: () => void): void {
    this.allowance = Math.min(this.steps + STEPS, MAX_STEPS / 2);
    try {
      work();
    } catch (error) {
      // A RangeError is the call stack, on code nested deeper than any that people write.
      if (!(error instanceof OutOfSteps || error instanceof RangeError)) throw error;
      this.complete = false;
      this.frames.length = this.loops = this.whiles = 0;
      this.mention = null;
    }
  }

  /** Notes the querysets in a value as ones that something may yet fetch. */
  keep(value: Value, from: object = value): Value {
    const rows = optionsOf(value).filter((option) => option.is === "rows");
    if (rows.length > 0) this.built.set(from, [...(this.built.get(from) ?? []), ...rows]);
    return value;
  }

  wrote(model: Model | null): void {
    this.writes.push({ model, site: this.sites().at(-1), after: this.fetches.length });
  }

  /** Reads code that this request did not run, for what it does with the querysets that they share. */
  aside(work: () => void): void {
    const lists = [this.accesses, this.fetches, this.writes, this.changed];
    const lengths = lists.map(({ length }) => length);
    const built = new Set(this.built.keys());
    work();
    for (const [at, list] of lists.entries()) list.length = lengths[at] ?? 0;
    for (const key of this.built.keys()) if (!built.has(key)) this.built.delete(key);
  }

  /** Where each function that is being read stands, outermost first. */
  sites(): Site[] {
    return this.frames.map(({ callable, module, statement, part }): Site => {
      const lines = ({ from, to }: Span): [number, number] => [module.lineAt(from), module.lineAt(to)];
      return {
        file: module.file,
        function: callable?.name ?? "<module>",
        statement: lines(statement),
        part: lines(part),
      };
    });
  }

  /** Marks the part of the current statement that is being worked out. */
  at(part: Span): void {
    const frame = this.frames.at(-1);
    if (frame) frame.part = part;
  }

  record(
    row: Row,
    use: Use,
    what:
      | { relation: Relation; deferred: null; narrowing?: string[]; manager?: string }
      | { relation: null; deferred: Field },
    prefetchable = true,
  ): void {
    const sites = this.sites();
    const { mention, whiles } = this;
    this.accesses.push({ row, use, sites, mention, inWhile: whiles > 0, prefetchable, narrowing: [], ...what });
  }

  newSource(model: Model, more: Partial<Queryset>): Queryset {
    const queryset: Queryset = {
      model,
      spots: [],
      madeBy: null,
      servedBy: null,
      unreadFilter: null,
      isStored: false,
      isUsedUp: false,
      partialLoads: [],
      inPrefetch: false,
      methods: new Set(),
      unread: [],
      inLoop: this.loops > 0,
      fetches: new Map(),
      related: null,
      keptAfter: null,
      choices: false,
      customPrefetches: new Set(),
      usesManagerMethod: false,
      inManager: null,
      ...more,
    };
    this.querysets.push(queryset);
    return queryset;
  }

  inLoop<Result>(work: () => Result): Result {
    this.loops += 1;
    const result = work();
    this.loops -= 1;
    return result;
  }

  mentioning<Result>(mention: Mention | null, work: () => Result): Result {
    const before = this.mention;
    this.mention = mention;
    const result = work();
    this.mention = before;
    return result;
  }
}
