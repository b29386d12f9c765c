import { lastName } from "../../python/ast.ts";
import * as functions from "../../python/evaluator/functions.ts";
import { follow } from "../../python/evaluator/statements.ts";
import type { PythonClass } from "../code/python-class.ts";
import { attributeOf } from "./attributes.ts";
import { callBuiltinMethod, callExternal, passToUnread } from "./builtins.ts";
import { derive, throughManager } from "./querysets.ts";
import type { Run } from "./run.ts";
import { handOver, markKept } from "./spots.ts";
import {
  type Arguments,
  anyRow,
  type Callable,
  each,
  either,
  given,
  type Instance,
  type Kinds,
  optionsOf,
  type Scope,
  textIn,
  UNKNOWN,
  type Value,
} from "./values.ts";

const MAX_DEPTH = 60;
/** Twice shows that a function calls itself; more shows nothing new. */
const MAX_RECURSION = 2;
/** A function that has taken so many steps in all is read only twice for each place and class that calls it. */
const DEAR_STEPS = 3000;

export const newScope = functions.newScope<Kinds>;
export const toCallable = functions.toCallable<Kinds>;

export function isDecoratedWith({ decorators }: Pick<Callable, "decorators">, pattern: RegExp): boolean {
  return decorators.some((mark) => pattern.test(lastName(mark)));
}

export function callValue(run: Run, callee: Value, args: Arguments): Value {
  return each(callee, (option) => {
    switch (option.is) {
      case "function":
        return served(run, option.self, option.name, callFunction(run, option, args));
      case "class":
        return construct(run, option.class, args);
      case "model":
        return { ...anyRow(option.model), isNew: true };
      case "partial":
        return option.call(args);
      case "stand-in":
        return option.call?.(args) ?? callExternal(run, "", args);
      case "rows":
        return throughManager(option, textIn(args.named.get("manager")));
      case "method":
        return served(run, option.receiver, option.name, callBuiltinMethod(run, option.receiver, option.name, args));
      default:
        return callExternal(run, option.is === "external" ? option.name : "", args);
    }
  });
}

/** What a view's `get_queryset()` gives, an override of it can add to. */
function served(run: Run, self: Value | null, method: string, result: Value): Value {
  if (method !== "get_queryset" || self?.is !== "object") return result;
  const options = optionsOf(result);
  const isLazy = options.every((rows) => rows.is === "rows" && rows.queryset.fetches.size === 0);
  for (const rows of options) if (rows.is === "rows") rows.queryset.servedBy = isLazy ? self.class : null;
  return run.keep(result);
}

export function callMethod(run: Run, receiver: Value, name: string, ...positional: Value[]): Value {
  return callValue(run, attributeOf(run, receiver, name, null), given(...positional));
}

export function callFunction(run: Run, callable: Callable, args: Arguments): Value {
  if (run.frames.filter((frame) => frame.callable?.body === callable.body).length >= MAX_RECURSION) return UNKNOWN;
  const positional = callable.self ? [callable.self, ...args.positional] : args.positional;
  const ran = run.recording.ran(callable.module.file, callable.name);
  const lastThatRan = run.frames.findLastIndex((frame) =>
    run.recording.ran(frame.module.file, frame.callable?.name ?? ""),
  );
  const isFarAfield = run.frames.length - lastThatRan > run.reach;
  const readings = run.entered.get(callable.body) ?? { steps: 0, calls: [] };
  const at = args.written?.node ?? run.frames.at(-1)?.part;
  const type = positional[0]?.is === "object" ? positional[0].class : null;
  const isWornOut =
    readings.steps > DEAR_STEPS && readings.calls.filter((call) => call.at === at && call.type === type).length >= 2;
  if (run.frames.length >= MAX_DEPTH || isWornOut || (!ran && (run.isSpent || isFarAfield))) {
    passToUnread(run, callable.name, { ...args, positional });
    return UNKNOWN;
  }
  const handed = [...positional, ...args.named.values()]
    .flatMap(optionsOf)
    .flatMap((value) => (value.is === "rows" ? [value.queryset] : []));
  run.entered.set(callable.body, readings);
  readings.calls.push({ at, type });
  const stepsBefore = run.steps;
  const scope: Scope = functions.enter(run.host, callable, args);
  scope.handed = handed;
  if (args.written)
    run.callers.set(callable.name, (run.callers.get(callable.name) ?? new Set()).add(args.written.node));

  const start = { from: 0, to: 0 };
  run.frames.push({ callable, module: callable.module, statement: start, part: start });
  run.mentioning(null, () => follow(run.host, scope, callable.body));
  run.frames.pop();
  readings.steps += run.steps - stepsBefore;
  const returned = either(scope.results);
  const result = isDecoratedWith(callable, /contextmanager$/) ? yielded(returned) : returned;
  handOver(result, callable);
  if (isDecoratedWith(callable, /cache|memo/)) markKept(result);
  return result;
}

function yielded(generator: Value): Value {
  return each(generator, (option) => (option.is === "list" ? either(option.items) : UNKNOWN));
}

function construct(run: Run, type: PythonClass, args: Arguments): Value {
  const manager = run.frames.at(-1)?.callable?.self;
  if (manager?.is === "rows" && type.extendsExternal(/QuerySet$/)) return derive(manager, { classes: [type] });
  return (
    run.ask((framework) => framework.construct?.(run, type, args)) ??
    initialise(run, { is: "object", class: type, attributes: new Map() }, args)
  );
}

/** Hands the arguments of a class's call to its new instance. */
export function initialise(run: Run, instance: Instance, args: Arguments): Instance {
  const type = instance.class;
  run.instances.push(instance);
  if (type.member("__init__")) callValue(run, attributeOf(run, instance, "__init__", null), args);
  else if (type.externals.every((base) => /(?:^|\.)(?:object|NamedTuple)$/.test(base))) fillRecord(run, instance, args);
  else callExternal(run, type.name, args);
  return instance;
}

/** A dataclass or a named tuple takes its annotated names as arguments, those of its bases first. */
function fillRecord(run: Run, record: Instance, args: Arguments): void {
  const names = [...new Set(record.class.lineage.toReversed().flatMap(annotatedNames))];
  for (const [index, value] of args.positional.entries()) {
    const name = names[index];
    if (name) record.attributes.set(name, value);
    else passToUnread(run, record.class.name, given(value));
  }
  for (const [name, value] of args.named) record.attributes.set(name, value);
  if (record.class.member("__post_init__")) callMethod(run, record, "__post_init__");
}

function annotatedNames({ module, definition }: PythonClass): string[] {
  const body = module.source(definition).replace(/("{3}|'{3}).*?\1/gs, "");
  const indent = /:[^\n]*\n(?:[ \t]*\n)*([ \t]+)/.exec(body)?.[1];
  const declarations = body.matchAll(new RegExp(`^${indent}(\\w+) *: *(?! |(?:typing\\.)?ClassVar)\\S`, "gm"));
  return Array.from(declarations, ([, name = ""]) => name);
}
