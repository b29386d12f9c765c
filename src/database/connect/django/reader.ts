import type { Attribute, Call, ClassDefinition, Import, Statement } from "../../../python/ast.ts";
import { variable } from "../../../python/evaluator/expressions.ts";
import { enter } from "../../../python/evaluator/functions.ts";
import type { Host } from "../../../python/evaluator/host.ts";
import { follow } from "../../../python/evaluator/statements.ts";
import { type Callable, constant, optionsOf, textIn, UNKNOWN, type Written } from "../../../python/evaluator/values.ts";
import type { Variables } from "../candidate.ts";
import type { ProjectFiles } from "../files/project-files.ts";
import { callLibrary, readVariable } from "./calls.ts";
import { Modules } from "./modules.ts";
import { ancestor, pathOperation } from "./paths.ts";
import { snapshot } from "./snapshot.ts";
import type { Arguments, Kinds, Scope, Setting, Value } from "./values.ts";

const MAX_STEPS = 1_000_000;
/** For a call at the top of a file. Past it, the functions that it calls are not entered. */
const STEPS_IN_CALL = 20_000;
const COPIES_IN_STEP = 10;
const MAX_OPTIONS = 4;
/** DATABASES, an alias, and its OPTIONS. */
const DEPTH = 3;

/** The values that DATABASES can take: first the one at the end of `file`, then those of branches that may be taken. */
export function possibleDatabases(file: string, project: ProjectFiles, variables: Variables): Map<string, Setting>[] {
  try {
    return new SettingsReader(project, variables).read(file);
  } catch (error) {
    // Too many steps, nesting deeper than the stack, or a string that doubles on every line.
    if (error instanceof RangeError) return [];
    throw error;
  }
}

/** Follows the likeliest run of the settings. A branch that may be taken is followed aside, and then undone. */
export class SettingsReader implements Host<Kinds> {
  readonly isExact = true;
  readonly env: Variables;
  private readonly modules: Modules;
  private readonly alternatives: Setting[] = [];
  /** The functions being followed, each with what it returns in branches that may be taken. */
  private readonly calls: { body: Statement[]; mayReturn: Value[] }[] = [];
  private steps = 0;
  private allowance = 0;

  constructor(project: ProjectFiles, variables: Variables) {
    this.env = { ...variables };
    this.modules = new Modules(this, project);
  }

  read(file: string): Map<string, Setting>[] {
    const all = [...this.settingsOf(this.modules.load(file).get("DATABASES")), ...this.alternatives];
    const spell = (setting: Setting): string =>
      JSON.stringify(setting, (_, part) => (part instanceof Map ? [...part] : part === undefined ? 0 : part));
    const distinct = new Map(all.map((setting) => [spell(setting), setting]));
    return [...distinct.values()].flatMap((setting) => (setting instanceof Map && setting.size > 0 ? [setting] : []));
  }

  step(cost = 1): void {
    this.steps += cost;
    if (this.steps > MAX_STEPS) throw new RangeError("The settings take too many steps.");
  }

  /** Each of several dicts can be tried as a database. A guess at anything else could decide an `if` wrongly. */
  either(values: Value[]): Value {
    const options = [...new Set(values.flatMap(optionsOf<Kinds>))];
    if (options.length <= 1) return options[0] ?? UNKNOWN;
    return options.every(({ is }) => is === "dict")
      ? { is: "either", options: options.slice(0, MAX_OPTIONS) }
      : UNKNOWN;
  }

  branch(scope: Scope, bodies: Statement[][]): boolean {
    for (const body of bodies.slice(0, -1)) this.consider(scope, body);
    return follow(this, scope, bodies.at(-1) ?? []);
  }

  lookUp({ module }: Scope, name: string): Value {
    return module.names.get(name) ?? (name === "environ" ? { is: "environ" } : UNKNOWN);
  }

  bindImport(scope: Scope, entry: Import["names"][number]): void {
    this.modules.bind(scope, entry);
  }

  /** django-configurations keeps each set of settings in a class. */
  defineClass(scope: Scope, { body }: ClassDefinition): Value {
    this.consider(scope, body);
    return UNKNOWN;
  }

  attributeOf(object: Value, { node: { name } }: Written<Kinds, Attribute>): Value {
    if (object.is === "module") return this.modules.member(object.file, name) ?? UNKNOWN;
    if (name === "environ") return { is: "environ" };
    return name === "parent" ? ancestor(object, 1) : { is: "method", receiver: object, name };
  }

  call(callee: Value, args: Arguments, { scope, node }: Written<Kinds, Call>): Value {
    const spelled = scope.module.text.slice(node.callee.from, node.callee.to);
    if (callee.is === "method" && callee.receiver.is === "either")
      return this.either(
        callee.receiver.options.map((receiver) => this.call({ ...callee, receiver }, args, { scope, node })),
      );
    if (callee.is !== "function")
      return this.modules.call(spelled, args, scope) ?? callLibrary(this, callee, spelled, args);
    const result = this.callFunction(callee, args);
    if (optionsOf<Kinds>(result)[0]?.is === "dict") return result;
    // A project's `get_env()` may look in places that reading cannot, so its name says more than its body.
    return (
      readVariable(spelled, args, this.env) ??
      (result.is === "unknown" ? callLibrary(this, callee, spelled, args) : result)
    );
  }

  itemOf(value: Value): Value {
    return value.is === "list" ? this.either(value.items) : UNKNOWN;
  }

  operate(operator: string, left: Value, right: Value): Value {
    const name = textIn(left);
    if (right.is !== "environ" || !operator.endsWith("in") || name === null)
      return pathOperation(operator, left, right);
    return constant(name in this.env === (operator === "in"));
  }

  indexInto(object: Value, index: Value): Value {
    const key = textIn(index);
    if (key === null) return UNKNOWN;
    if (object.is === "method" && object.name === "parents") return ancestor(object.receiver, Number(key) + 1);
    const text = object.is === "environ" ? this.env[key] : undefined;
    return text === undefined ? UNKNOWN : constant(text);
  }

  private callFunction(callable: Callable<Kinds>, args: Arguments): Value {
    if (this.calls.length === 0) this.allowance = Math.min(this.steps + STEPS_IN_CALL, MAX_STEPS / 2);
    if (this.steps > this.allowance || this.calls.some(({ body }) => body === callable.body)) return UNKNOWN;
    const mayReturn: Value[] = [];
    this.calls.push({ body: callable.body, mayReturn });
    const scope = enter(this, callable, args);
    if (!follow(this, scope, callable.body)) scope.results.push(constant(null));
    this.calls.pop();
    const results = [...scope.results, ...mayReturn].flatMap(optionsOf<Kinds>);
    const dicts = results.filter(({ is }) => is === "dict");
    if (dicts.length > 0) return this.either(dicts);
    // Of several texts the likeliest will do. A flag stays unknown, so that both sides of an `if` on it are read.
    return results.find((result) => textIn(result)) ?? this.either(results);
  }

  private consider(scope: Scope, body: Statement[]): void {
    const { loaded } = this.modules;
    const roots = [...loaded.values()];
    const count = loaded.size;
    for (let inner: Scope | null = scope; inner?.callable; inner = inner.outer) roots.push(inner.variables);
    const { size, restore } = snapshot(roots);
    this.step(size / COPIES_IN_STEP);
    follow(this, { ...scope, results: this.calls.at(-1)?.mayReturn ?? [] }, body);
    this.alternatives.push(...this.settingsOf(variable(scope, "DATABASES")));
    restore();
    for (const file of [...loaded.keys()].slice(count)) loaded.delete(file);
  }

  /** A copy that later statements cannot change, once for each choice among several dicts. */
  private settingsOf(databases: Value = UNKNOWN): Setting[] {
    let choices = 1;
    const copy = (value: Value, choice: number, depth: number): Setting => {
      this.step();
      if (value.is === "either") {
        choices = Math.max(choices, value.options.length);
        return copy(value.options[choice] ?? value.options[0] ?? UNKNOWN, choice, depth);
      }
      if (value.is === "dict" && depth > 0)
        return new Map([...value.entries].map(([key, entry]) => [key, copy(entry, choice, depth - 1)]));
      return value.is === "constant" ? textIn(value) : undefined;
    };
    const settings: Setting[] = [];
    while (settings.length < choices) settings.push(copy(databases, settings.length, DEPTH));
    return settings;
  }
}
