import type { Span } from "../../python/ast.ts";
import type { Codebase } from "../code/codebase.ts";
import type { Module } from "../code/module.ts";
import type { PythonClass } from "../code/python-class.ts";
import type { Field, Model, Relation } from "../django/model.ts";
import type { Models } from "../django/models.ts";
import type { Framework } from "../frameworks/framework.ts";
import type { Callable, Queryset, Row, Value } from "./values.ts";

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
  by: "template" | "serializer" | "admin";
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

export interface Frame {
  callable: Callable | null;
  module: Module;
  statement: Span;
  part: Span;
}

const MAX_STEPS = 60_000;

export class OutOfSteps extends Error {}

/** One reading of a request's code, from its view down, and what it was seen to do. */
export class Run {
  readonly models: Models;
  readonly codebase: Codebase;
  readonly accesses: Access[] = [];
  readonly querysets: Queryset[] = [];
  /** The models that it saves, creates or deletes; null stands for any. */
  readonly written = new Set<Model | null>();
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
  loops = 0;
  whiles = 0;
  mention: Mention | null = null;
  /** False when it was given up part way, so that what it did not see may still happen. */
  complete = true;
  private steps = 0;
  private readonly frameworks: Framework[];

  constructor(models: Models, frameworks: Framework[]) {
    this.frameworks = frameworks;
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
    const sites = this.frames.map(({ callable, module, statement, part }): Site => {
      const lines = ({ from, to }: Span): [number, number] => [module.lineAt(from), module.lineAt(to)];
      return {
        file: module.file,
        function: callable?.name ?? "<module>",
        statement: lines(statement),
        part: lines(part),
      };
    });
    const { mention, whiles } = this;
    this.accesses.push({ row, use, sites, mention, inWhile: whiles > 0, prefetchable, narrowing: [], ...what });
  }

  newSource(model: Model, more: Partial<Queryset>): Queryset {
    const queryset: Queryset = {
      model,
      spots: [],
      madeBy: null,
      methods: new Set(),
      unread: [],
      inLoop: this.loops > 0,
      fetches: new Map(),
      related: false,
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
