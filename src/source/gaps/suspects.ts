import type { Place } from "../../evidence/place.ts";
import type { Activity } from "../../evidence/profile/activities.ts";
import { type Call, type Expression, type FunctionDefinition, keyword, lastName, type Span } from "../../python/ast.ts";
import type { Model } from "../django/model.ts";
import type { Models } from "../django/models.ts";
import { type Action, type Arm, isWithin } from "./actions.ts";
import { Meanings, type Scope } from "./meanings.ts";
import { methodOf, type Routine } from "./routine.ts";
import { activityOfCall } from "./slow-calls.ts";
import { type Stretch, whole } from "./stretches.ts";

export interface SourceLine {
  place: Place;
  code: string;
}

/** A line that could take time without a recorded query. */
export interface Suspect extends SourceLine {
  activity: Activity;
  /** The innermost loop that repeats it. */
  loop: SourceLine | null;
  /** Of the rows that it inserts. */
  model: Model | null;
  /** The longest that it can take, where the source bounds that. */
  atMostMs: number;
}

/** How a function was come to. */
interface Path {
  depth: number;
  loop: SourceLine | null;
  turns: number;
}

type Found = Pick<Suspect, "activity" | "model"> & { eachMs: number };

const MAX_DEPTH = 4;
const MAX_FUNCTIONS = 300;
const UNBOUNDED = Number.POSITIVE_INFINITY;
const SLOWEST_INSERT_MS = 10;
const RECORDED = /^(?:get|first|last|latest|earliest|count|exists|aggregate|update|delete|(?:get|update)_or_create)$/;
const PROPERTY = /^(?:cached_)?property$/;

/** Reads stretches of code, and the project's functions that they call, for what takes time unseen by Silk. */
export class SuspectSearch {
  private readonly models: Models;
  private readonly meanings: Meanings;
  private readonly running = new Set<FunctionDefinition>();
  private budget = MAX_FUNCTIONS;

  constructor(models: Models) {
    this.models = models;
    this.meanings = new Meanings(models);
  }

  within(stretches: Stretch[]): Suspect[] {
    // Of a function on one of the stacks, only its stretch ran.
    for (const { routine } of stretches) this.running.add(routine.definition);
    return stretches.flatMap((stretch) => this.read(stretch, { depth: 0, loop: null, turns: 1 }));
  }

  private read({ routine, actions, open }: Stretch, path: Path): Suspect[] {
    const scopes = new Map(
      routine.actions.map((action, at): [Action, Scope] => [action, { module: routine.module, routine, at }]),
    );
    const scopeOf = (action: Action): Scope => scopes.get(action) as Scope;
    // Silk would have recorded these, so the branch, the loop or the function that holds one did not run in the gap.
    const isPartial = actions !== routine.actions;
    const unrun = actions.filter(
      (action) =>
        (!isPartial || action.arms.some((arm) => !open.includes(arm))) && this.runsQuery(action, scopeOf(action)),
    );
    return actions.flatMap((action) => {
      const arms = action.arms.filter((arm) => !open.includes(arm));
      if (action.is !== "use" || arms.some(({ is }) => is === "handler")) return [];
      if (unrun.some((query) => isWithin(action, query.arms))) return [];
      const loops = arms.filter(({ is }) => is === "loop");
      const innermost = loops.at(-1);
      const loop = innermost ? lineOf(routine, innermost.owner) : path.loop;
      const turns = loops.reduce((product, arm) => product * turnsOf(arm), path.turns);
      const { expression } = action;
      const callee = this.calleeOf(expression, scopeOf(action));
      const inner = callee ? this.follow(callee, { depth: path.depth + 1, loop, turns }) : [];
      const found = expression.is === "call" && this.judge(expression, scopeOf(action), loop !== null, innermost);
      if (!found) return inner;
      const { eachMs, ...what } = found;
      return [{ ...lineOf(routine, expression), ...what, loop, atMostMs: eachMs * turns }, ...inner];
    });
  }

  private follow(routine: Routine, path: Path): Suspect[] {
    if (path.depth > MAX_DEPTH || this.running.has(routine.definition) || this.budget-- <= 0) return [];
    this.running.add(routine.definition);
    const suspects = this.read(whole(routine), path);
    this.running.delete(routine.definition);
    return suspects;
  }

  /** The project's function that a call, or the read of a property, runs. */
  private calleeOf(expression: Expression, scope: Scope): Routine | null {
    const named = expression.is === "call" ? expression.callee : expression;
    const meaning = this.meanings.of(named, scope);
    if (meaning?.is === "routine") {
      const isProperty = meaning.routine.definition.decorators.some((mark) => PROPERTY.test(lastName(mark)));
      return isProperty === (expression.is === "attribute") ? meaning.routine : null;
    }
    if (expression.is !== "call") return null;
    if (meaning?.is === "class") return methodOf(meaning.class, "__init__");
    const owner = named.is === "attribute" ? this.meanings.of(named.object, scope) : null;
    const name = lastName(named);
    if (owner?.is === "rows" && name === "create") return owner.model.class && methodOf(owner.model.class, "save");
    if (owner?.is !== "instance" || name !== "save" || !owner.class.extendsExternal(/^rest_framework\./)) return null;
    const { built } = owner;
    if (built?.is !== "call") return null;
    return methodOf(owner.class, keyword(built, "instance") || built.args[0]?.name === null ? "update" : "create");
  }

  private runsQuery(action: Action, scope: Scope): boolean {
    const callee = action.is === "use" && action.expression.is === "call" ? action.expression.callee : null;
    if (callee?.is === "name") return callee.name === "get_object_or_404";
    if (callee?.is !== "attribute" || !RECORDED.test(callee.name)) return false;
    // A related manager may answer from a prefetch, and a manager of the project from anywhere.
    const rows = this.meanings.of(callee.object, scope);
    return rows?.is === "rows" && rows.links === undefined && !rows.manager?.member(callee.name);
  }

  private judge(call: Call, scope: Scope, repeats: boolean, loop: Arm | undefined): Found | null {
    const found = (activity: Activity, model: Model | null = null): Found => ({
      activity,
      model,
      eachMs: activity === "insert" || activity === "add" ? SLOWEST_INSERT_MS : UNBOUNDED,
    });
    const callee = this.meanings.of(call.callee, scope);
    const activity = callee?.is === "external" ? activityOfCall(callee.name, repeats) : null;
    if (activity === "sleep") return { ...found(activity), eachMs: 1000 * numberIn(call.args[0]?.value) };
    if (activity) return found(activity);
    if (call.callee.is !== "attribute") return null;

    const { name, object } = call.callee;
    if (callee?.is !== "routine" && /^(?:(?:set|check)_password|create_(?:super)?user)$/.test(name))
      return name.endsWith("password") || keyword(call, "password") ? found("hashing") : null;
    const owner = this.meanings.of(object, scope);
    if (owner?.is === "rows" && name === "raw") return found("raw-sql");
    if (!repeats) return null;
    if (owner?.is === "rows" && name === "add" && owner.links) return found("add");
    if (owner?.is === "rows") return name === "create" && !callee ? found("insert", owner.model) : null;
    if (name !== "save" || owner?.is !== "instance" || owner.built?.is !== "call") return null;
    // A row that was built before the loop, or with its key, is saved by an UPDATE.
    const { built } = owner;
    if ((loop && built.from < loop.owner.from) || keyword(built, "pk") || keyword(built, "id")) return null;
    const model = this.models.of(owner.class);
    return model && found("insert", model);
  }
}

function lineOf({ module, definition }: Routine, { from }: Span): SourceLine {
  const line = module.lineAt(from);
  const code = module.text.slice(module.startOfLine(line), module.startOfLine(line + 1)).trim();
  return { place: { file: module.file, line, function: definition.name }, code };
}

function turnsOf({ source }: Arm): number {
  if (source?.is === "sequence") return source.items.length;
  const isRange = source?.is === "call" && lastName(source) === "range";
  return isRange ? numberIn((source.args[1] ?? source.args[0])?.value) : UNBOUNDED;
}

function numberIn(expression: Expression | undefined): number {
  const number = expression?.is === "constant" ? Number(expression.source.replaceAll("_", "")) : Number.NaN;
  return Number.isNaN(number) ? UNBOUNDED : number;
}
