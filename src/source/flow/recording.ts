import { groupBy } from "../../common/collections.ts";
import type { Field, Model, Relation } from "../django/model.ts";
import type { Models } from "../django/models.ts";
import { forward, reverse } from "../django/relations.ts";

/** A line of the project that was on a query's stack. */
export interface RecordedFrame {
  /** From the project's root. */
  file: string;
  line: number;
  function: string;
  /** Whether the frame before it called it, with no package's code between them. */
  direct: boolean;
}

export interface OwnedRelation {
  owner: Model;
  relation: Relation;
}

/** So many frames may stand between a call and the function that it names: decorators and wrappers. */
const WRAPPERS = 4;

/** What really happened in a request, for the reading of its code to go by. */
export class Recording {
  readonly method: string;
  /** Outermost frame first. */
  readonly stacks: RecordedFrame[][];
  private readonly models: Models;
  private readonly tables: string[];
  private readonly callers: Map<string, { line: number; callees: RecordedFrame[] }[]>;
  private readonly functions = new Map<string, Set<string>>();
  private readonly owners = new Map<string, Model[]>();
  private queried?: Model[];
  private fields?: Map<string, { field: Field; model: Model; backwards: Relation | null }[]>;

  constructor(models: Models, method: string, stacks: RecordedFrame[][], tables: string[]) {
    this.models = models;
    this.method = method;
    this.stacks = stacks;
    this.tables = tables;
    const calls = stacks.flatMap((stack) =>
      stack.map(({ file, line }, at) => {
        const callees = stack.slice(at + 1, at + 2 + WRAPPERS);
        return [
          [file, line, ...callees.map((one) => `${one.file}:${one.line}`)].join(),
          { file, line, callees },
        ] as const;
      }),
    );
    this.callers = groupBy(new Map(calls).values(), ({ file }) => file);
    for (const { file, function: name } of stacks.flat())
      this.functions.set(file, (this.functions.get(file) ?? new Set()).add(name));
  }

  get onlyReads(): boolean {
    return this.method === "GET" || this.method === "HEAD";
  }

  ran(file: string, name: string): boolean {
    return this.functions.get(file)?.has(name) ?? false;
  }

  /** For each stack through these lines, the next few frames. */
  calleesAt(file: string, first: number, last: number): RecordedFrame[][] {
    const calls = this.callers.get(file) ?? [];
    return calls.filter(({ line }) => first <= line && line <= last).map(({ callees }) => callees);
  }

  /** The models whose tables the request read. */
  get queriedModels(): Model[] {
    this.queried ??= this.tables.flatMap((table) => this.models.forTable(table) ?? []);
    return this.queried;
  }

  /** Those of them that have a method or a property of this name. */
  modelsWithMethod(name: string): Model[] {
    const models =
      this.owners.get(name) ??
      this.queriedModels.filter((model) => model.class?.member(name)?.binding.is === "function");
    this.owners.set(name, models);
    return models;
  }

  /** The relations of that name which start or end at a table that the request read. */
  relationsNamed(name: string): OwnedRelation[] {
    this.fields ??= groupBy(
      this.queriedModels.flatMap((model) =>
        [...model.fields.values()]
          .filter(({ kind }) => kind !== "plain")
          .flatMap((field) => [
            { field, model, backwards: null },
            ...[reverse(field) ?? []].flat().map((backwards) => ({ field, model, backwards })),
          ]),
      ),
      ({ field, backwards }) => (backwards ?? field).name,
    );
    const named = this.fields.get(name);
    if (!named) return [];
    const byField = groupBy(named, ({ field }) => field);
    return [...byField.values()].flatMap(([entry]) => {
      const owner = entry && (entry.backwards ? this.models.targetOf(entry.field) : entry.model);
      const relation = entry && (entry.backwards ?? forward(this.models, entry.field));
      return owner && relation ? [{ owner, relation }] : [];
    });
  }
}
